# Where you have pushed the image that deploy/Dockerfile builds. Required.
image: ""

# The jobs' --config file, for the brokers, the pipeline and the login. bootstrap-servers is required.
config:
  bootstrap-servers: ""

# The agent's own options, such as --filter and --spool-mb.
args: [--interface=any]

# A Secret whose keys become files in /run/secrets/chainstitch, for ${file:PATH} in the options.
secret: ""

# On each node. It outlasts the pod, so an upgrade loses no spooled call.
spoolPath: /var/lib/chainstitch

# The pod is on its node's network, so this port is open on the node's addresses. It shows only counts.
metricsPort: 7412

resources:
  requests: {cpu: 200m, memory: 160Mi}
  limits: {memory: 512Mi}

nodeSelector: {kubernetes.io/os: linux}
tolerations: [{operator: Exists}]

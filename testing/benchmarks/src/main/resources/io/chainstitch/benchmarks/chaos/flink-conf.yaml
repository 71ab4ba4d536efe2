# What the chaos benchmark sets over the local cluster's settings.
jobmanager.rpc.address: @ADDRESS@
# Flink reaches its own blob server as localhost. A namespace has no other addresses than these two.
jobmanager.bind-host: 0.0.0.0
jobmanager.retrieve-taskmanager-hostname: false
rest.address: @ADDRESS@
rest.bind-address: @ADDRESS@
rest.port: 8081
taskmanager.host: @ADDRESS@
taskmanager.bind-host: @ADDRESS@

high-availability: zookeeper
high-availability.zookeeper.quorum: @ZOOKEEPER@:2181
high-availability.storageDir: file://@HOME@/high-availability
state.checkpoints.dir: file://@HOME@/checkpoints
state.savepoints.dir: file://@HOME@/savepoints

# One TaskManager can hold all four jobs at their widest, and both are used while both are there.
taskmanager.numberOfTaskSlots: 12
cluster.evenly-spread-out-slots: true

jobmanager.memory.heap.size: 256m
taskmanager.memory.task.heap.size: 512m
taskmanager.memory.managed.size: 768m
env.java.opts.jobmanager: @QUICK_JVM@
env.java.opts.taskmanager: @QUICK_JVM@
env.java.opts.client: @QUICK_JVM@ -Xmx256m

# Faults are noticed within seconds.
heartbeat.timeout: @DETECT_MS@
high-availability.zookeeper.client.session-timeout: @DETECT_MS@
high-availability.zookeeper.client.connection-timeout: @DETECT_MS@
high-availability.zookeeper.client.retry-wait: 500
high-availability.zookeeper.client.max-retry-attempts: 10
akka.ask.timeout: @DETECT_MS@ ms
slot.request.timeout: @PATIENCE_MS@
task.cancellation.interval: @DETECT_MS@
task.cancellation.timeout: @PATIENCE_MS@
restart-strategy.fixed-delay.delay: 1 s
client.timeout: 2 min
web.timeout: 10000
rest.retry.delay: 1000
metrics.fetcher.update-interval: 10000

{{- $image := required "set image to where you have pushed the image of deploy/Dockerfile" .Values.image -}}
{{- $_ := required "set config.bootstrap-servers to Kafka's brokers" (index .Values.config "bootstrap-servers") -}}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ .Release.Name }}
  namespace: {{ .Release.Namespace }}
data:
  agent.yaml: |
    {{- toYaml .Values.config | nindent 4 }}
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: {{ .Release.Name }}
  namespace: {{ .Release.Namespace }}
spec:
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: chainstitch-agent
      app.kubernetes.io/instance: {{ .Release.Name | quote }}
  template:
    metadata:
      labels: *labels
      annotations:
        checksum/config: {{ toYaml .Values.config | sha256sum | quote }}
        prometheus.io/scrape: "true"
        prometheus.io/port: {{ .Values.metricsPort | quote }}
    spec:
      serviceAccountName: {{ .Release.Name }}
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      initContainers:
        # The kubelet makes a host's directory for root.
        - name: spool-owner
          image: {{ $image | quote }}
          command: [chown, "10001", /spool]
          securityContext:
            runAsUser: 0
            capabilities: {drop: [ALL], add: [CHOWN]}
          volumeMounts:
            - {name: spool, mountPath: /spool}
      containers:
        - name: agent
          image: {{ $image | quote }}
          args:
            - agent
            - --config=/etc/chainstitch/agent.yaml
            - --spool=/spool
            - --kubernetes
            - --local-address=$(NODE_IP)
            - --metrics-listen=0.0.0.0:{{ .Values.metricsPort }}
            {{- range .Values.args }}
            - {{ quote . }}
            {{- end }}
          env:
            - name: NODE_IP
              valueFrom: {fieldRef: {fieldPath: status.hostIP}}
          ports:
            - {name: metrics, containerPort: {{ .Values.metricsPort }}}
          readinessProbe:
            tcpSocket: {port: metrics}
          resources: {{ toJson .Values.resources }}
          securityContext:
            runAsNonRoot: true
            runAsUser: 10001
            readOnlyRootFilesystem: true
            # tcpdump takes NET_RAW from its file, which counts as an escalation. The agent has no capability.
            allowPrivilegeEscalation: true
            capabilities: {drop: [ALL], add: [NET_RAW]}
          volumeMounts:
            - {name: spool, mountPath: /spool}
            - {name: config, mountPath: /etc/chainstitch, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            {{- if .Values.secret }}
            - {name: secret, mountPath: /run/secrets/chainstitch, readOnly: true}
            {{- end }}
      volumes:
        - {name: spool, hostPath: {path: {{ .Values.spoolPath | quote }}, type: DirectoryOrCreate}}
        - {name: config, configMap: {name: {{ .Release.Name | quote }}}}
        - {name: tmp, emptyDir: {}}
        {{- if .Values.secret }}
        - {name: secret, secret: {secretName: {{ .Values.secret | quote }}}}
        {{- end }}

# Kafka, Flink 1.12, the five jobs, the sFlow collector, ClickHouse, Zipkin and Prometheus on one
# machine. Nothing here has a login, so all is published on loopback only.
# NOT RUN: no Docker engine was at hand where this was written.
#
#   mvn -DskipTests package
#   docker compose -f deploy/compose.yaml up -d
#   bin/chainstitch send examples/calls.csv --bootstrap-servers 127.0.0.1:29092
#   bin/chainstitch read results --follow --bootstrap-servers 127.0.0.1:29092
#   curl 127.0.0.1:8123 -d 'SELECT id, parents FROM chainstitch.calls'
#
# The volumes keep the topics and the jobs' state, so after a restart, or `down` and `up`, every job
# goes on where it was.
#
# From the tarball, set JOBS=../jobs first. For your own switches, set NETWORK to your network file,
# and SFLOW to the HOST:PORT of this machine that they send to.
name: chainstitch

x-flink: &flink
  image: flink:1.12.7-scala_2.11-java11
  # Flink 1.12's RocksDB has no arm64 build.
  platform: linux/amd64
  environment:
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: jobmanager
      taskmanager.numberOfTaskSlots: 10
      taskmanager.memory.process.size: 4g
      taskmanager.memory.jvm-metaspace.size: 384m
      taskmanager.memory.task.off-heap.size: 128m
      parallelism.default: 2
      state.checkpoints.dir: file:///state/checkpoints
      state.savepoints.dir: file:///state/savepoints
      metrics.reporter.prometheus.class: org.apache.flink.metrics.prometheus.PrometheusReporter
      metrics.reporter.prometheus.port: 9249
  volumes:
    - state:/state

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports:
      - 127.0.0.1:29092:29092
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:9092,HOST://:29092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:9092,HOST://127.0.0.1:29092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:9092 --list
      interval: 10s
      retries: 20

  topics:
    image: eclipse-temurin:17-jdk
    command: /chainstitch/deploy/topics.sh --config /chainstitch/deploy/jobs.yaml
    environment:
      REPLICAS: 1
    volumes:
      - ..:/chainstitch:ro
    depends_on:
      kafka: {condition: service_healthy}

  # A new volume belongs to root, and Flink does not run as root.
  state-owner:
    <<: *flink
    entrypoint: [chown, "flink:flink", /state]

  jobmanager:
    <<: *flink
    command: jobmanager
    restart: unless-stopped
    ports:
      - 127.0.0.1:8081:8081
    healthcheck:
      test: [CMD, bash, -c, "</dev/tcp/localhost/8081"]
      interval: 5s
      retries: 40
    depends_on:
      state-owner: {condition: service_completed_successfully}

  taskmanager:
    <<: *flink
    command: taskmanager
    restart: unless-stopped
    depends_on:
      jobmanager: {condition: service_healthy}

  # Starts each job that is not running, from its newest checkpoint or savepoint. It ends when the
  # JobManager has lost the jobs, and so is restarted to do that again.
  jobs:
    <<: *flink
    init: true
    restart: unless-stopped
    environment:
      JOBMANAGER: jobmanager:8081
    entrypoint:
      - bash
      - -ec
      - |
        submit() {
          /jobs/submit.sh "chainstitch $$1" -p 2 "/jobs/$$1-job.jar" \
            --config /jobs/jobs.yaml --checkpoint-dir file:///state/checkpoints "$${@:2}"
        }
        submit edge-detector
        submit assembler
        submit analytics
        submit export --export clickhouse=http://clickhouse:8123 --export zipkin=http://zipkin:9411
        submit traffic --network /jobs/network.yaml
        while flink list -a -m "$$JOBMANAGER" | grep -q " : chainstitch "; do sleep 30; done
    volumes:
      - state:/state:ro
      - ./submit.sh:/jobs/submit.sh:ro
      - ./jobs.yaml:/jobs/jobs.yaml:ro
      - ${JOBS:-../edge-detector-job/target}/edge-detector-job.jar:/jobs/edge-detector-job.jar:ro
      - ${JOBS:-../assembler-job/target}/assembler-job.jar:/jobs/assembler-job.jar:ro
      - ${JOBS:-../analytics-job/target}/analytics-job.jar:/jobs/analytics-job.jar:ro
      - ${JOBS:-../export-job/target}/export-job.jar:/jobs/export-job.jar:ro
      - ${JOBS:-../traffic-job/target}/traffic-job.jar:/jobs/traffic-job.jar:ro
      - ${NETWORK:-../examples/network.yaml}:/jobs/network.yaml:ro
    depends_on:
      topics: {condition: service_completed_successfully}
      jobmanager: {condition: service_healthy}
      # The export job tries each destination when it is submitted.
      clickhouse: {condition: service_healthy}
      zipkin: {condition: service_healthy}

  collect:
    image: eclipse-temurin:17-jdk
    command: /chainstitch/bin/chainstitch collect --config /chainstitch/deploy/jobs.yaml --listen 0.0.0.0:6343
    restart: unless-stopped
    ports:
      - ${SFLOW:-127.0.0.1:6343}:6343/udp
    volumes:
      - ..:/chainstitch:ro
    depends_on:
      topics: {condition: service_completed_successfully}

  clickhouse:
    image: clickhouse/clickhouse-server:26.7
    restart: unless-stopped
    ports:
      - 127.0.0.1:8123:8123
    environment:
      # Without this or a password, the image lets no other container in.
      CLICKHOUSE_SKIP_USER_SETUP: 1
    volumes:
      - clickhouse:/var/lib/clickhouse
    healthcheck:
      test: wget -q -O /dev/null http://127.0.0.1:8123/ping
      interval: 5s
      retries: 40

  # It keeps traces in memory. The image has its own health check.
  zipkin:
    image: openzipkin/zipkin:3.6.1
    restart: unless-stopped
    ports:
      - 127.0.0.1:9411:9411

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus:/etc/prometheus:ro

volumes:
  clickhouse:
  kafka:
  state:

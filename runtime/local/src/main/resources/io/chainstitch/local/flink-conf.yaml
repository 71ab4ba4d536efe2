# The local cluster's Flink settings. This file is written once and is yours to change: stop the
# cluster, edit it, and start again. Delete it to get the defaults back, with new ports.

jobmanager.rpc.address: 127.0.0.1
jobmanager.rpc.port: @RPC_PORT@
jobmanager.bind-host: 127.0.0.1
rest.address: 127.0.0.1
rest.port: @REST_PORT@
rest.bind-address: 127.0.0.1
taskmanager.host: 127.0.0.1
taskmanager.bind-host: 127.0.0.1

# Three jobs and a backfill fill the slots.
taskmanager.numberOfTaskSlots: 8
parallelism.default: 2

# Managed memory is RocksDB's. Each slot may take an eighth of it, and an unused slot takes none.
jobmanager.memory.heap.size: 512m
jobmanager.memory.jvm-metaspace.size: 512m
taskmanager.memory.task.heap.size: 768m
taskmanager.memory.task.off-heap.size: 128m
taskmanager.memory.managed.size: 1024m
taskmanager.memory.network.min: 96m
taskmanager.memory.network.max: 96m
taskmanager.memory.jvm-metaspace.size: 512m
env.java.opts.jobmanager: -XX:+UseSerialGC -XX:TieredStopAtLevel=1
# On few cores, one compiler thread among many busy ones would take minutes to warm the jobs up.
# Less inlining shortens its work further.
env.java.opts.taskmanager: -XX:+UseParallelGC -XX:+IgnoreUnrecognizedVMOptions -XX:+UseTransparentHugePages -XX:CICompilerCount=6 -XX:-UseDynamicNumberOfCompilerThreads -XX:MaxInlineLevel=9 -XX:InlineSmallCode=1000 -XX:FreqInlineSize=150

state.backend: rocksdb
state.backend.incremental: true
state.checkpoints.dir: file://@HOME@/checkpoints
state.savepoints.dir: file://@HOME@/savepoints
execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION

# A killed process is noticed within 10 s, and jobs try again until it is back.
heartbeat.interval: 1000
heartbeat.timeout: 10000
cluster.registration.max-timeout: 2000
cluster.registration.error-delay: 1000
restart-strategy: fixed-delay
restart-strategy.fixed-delay.attempts: 2147483647
restart-strategy.fixed-delay.delay: 2 s

# A busy laptop is slow, not broken.
akka.ask.timeout: 60 s
web.timeout: 60000
client.timeout: 5 min

metrics.fetcher.update-interval: 1000

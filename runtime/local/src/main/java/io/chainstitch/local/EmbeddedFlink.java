package io.chainstitch.local;

import com.google.common.base.Throwables;
import io.chainstitch.options.JobOptions;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.apache.flink.api.common.restartstrategy.RestartStrategies;
import org.apache.flink.configuration.AkkaOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.HeartbeatManagerOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.runtime.client.JobExecutionException;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.SerializedThrowable;

/**
 * A Flink cluster inside this process, for bounded jobs. It listens on loopback only, and writes
 * only inside the directory that it is given, which the caller deletes.
 */
public final class EmbeddedFlink implements AutoCloseable {
  private static final MemorySize ROCKSDB_MEMORY_PER_SLOT = MemorySize.ofMebiBytes(128);
  private static final Duration CLOSE_LIMIT = Duration.ofSeconds(3);

  private final MiniCluster cluster;
  private final Path checkpoints;

  private EmbeddedFlink(MiniCluster cluster, Path checkpoints) {
    this.cluster = cluster;
    this.checkpoints = checkpoints;
  }

  /** Starts a cluster. A job takes as many slots as its parallelism. */
  public static EmbeddedFlink start(Path directory, int slots) throws IOException {
    Path home = Files.createDirectories(directory.toAbsolutePath());
    MiniCluster cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(settings(home, slots))
                .setNumTaskManagers(1)
                .setNumSlotsPerTaskManager(slots)
                .build());
    try {
      cluster.start();
    } catch (Exception e) {
      throw new CommandFailure("Flink did not start: " + Throwables.getRootCause(e), e);
    }
    return new EmbeddedFlink(cluster, home.resolve("checkpoints"));
  }

  /**
   * Runs a job to its end, at parallelism 1 unless the arguments say otherwise, with no restarts.
   * Several threads may do so at once.
   *
   * @param arguments the job's options, less {@code --checkpoint-dir}
   */
  public void execute(
      String name,
      BiConsumer<StreamExecutionEnvironment, JobOptions> define,
      List<String> arguments)
      throws InterruptedException {
    List<String> all = new ArrayList<>(arguments);
    all.add("--checkpoint-dir=" + checkpoints);
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(new Configuration());
    env.setParallelism(1);
    env.setRestartStrategy(RestartStrategies.noRestart());
    define.accept(env, JobOptions.parse(all.toArray(String[]::new)));
    try {
      cluster.executeJobBlocking(env.getStreamGraph(name).getJobGraph());
    } catch (JobExecutionException e) {
      Throwable cause =
          Throwables.getRootCause(SerializedThrowable.get(e, getClass().getClassLoader()));
      throw new CommandFailure("the " + name + " failed: " + cause, e);
    }
  }

  /** Cancels what still runs. A job that waits for a dead broker is not waited for in turn. */
  @Override
  public void close() {
    cluster
        .closeAsync()
        .exceptionally(failure -> null)
        .completeOnTimeout(null, CLOSE_LIMIT.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }

  static Configuration settings(Path home, int slots) {
    Configuration settings = new Configuration();
    settings.set(JobManagerOptions.BIND_HOST, Ports.LOOPBACK);
    settings.set(TaskManagerOptions.BIND_HOST, Ports.LOOPBACK);
    settings.set(RestOptions.ADDRESS, Ports.LOOPBACK);
    settings.set(RestOptions.BIND_ADDRESS, Ports.LOOPBACK);
    settings.set(RestOptions.BIND_PORT, "0");
    settings.set(WebOptions.SUBMIT_ENABLE, false);
    settings.set(CoreOptions.TMP_DIRS, home.toString());
    settings.set(WebOptions.TMP_DIR, home.toString());
    // The analytics job has many shuffles, and outgrows Flink's 64 MB above a few slots.
    MemorySize network = MemorySize.ofMebiBytes(slots > 4 ? 128 : 64);
    settings.set(TaskManagerOptions.NETWORK_MEMORY_MIN, network);
    settings.set(TaskManagerOptions.NETWORK_MEMORY_MAX, network);
    settings.set(TaskManagerOptions.MANAGED_MEMORY_SIZE, ROCKSDB_MEMORY_PER_SLOT.multiply(slots));
    // Nothing can be lost within one process, but a busy machine or a closed lid can delay it.
    settings.set(AkkaOptions.ASK_TIMEOUT, "10 min");
    settings.set(HeartbeatManagerOptions.HEARTBEAT_TIMEOUT, Duration.ofDays(1).toMillis());
    return settings;
  }
}

package io.chainstitch.local;

import io.chainstitch.options.JobOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.restartstrategy.RestartStrategies;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Jobs that never end, on a Flink cluster inside the test's process. */
public final class LiveJobs implements AutoCloseable {
  private final MiniCluster cluster;
  private final Path home;

  public LiveJobs(Path home, int slots) throws Exception {
    this.home = home;
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(EmbeddedFlink.settings(home, slots))
                .setNumSlotsPerTaskManager(slots)
                .build());
    cluster.start();
  }

  /** Submits a job, from a checkpoint or savepoint unless that is null. */
  public JobID start(
      BiConsumer<StreamExecutionEnvironment, JobOptions> define, List<String> arguments, Path from)
      throws Exception {
    List<String> all = new ArrayList<>(arguments);
    all.add("--checkpoint-dir=" + home);
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(new Configuration());
    env.setParallelism(1);
    env.setRestartStrategy(RestartStrategies.noRestart());
    define.accept(env, JobOptions.parse(all.toArray(String[]::new)));
    JobGraph graph = env.getStreamGraph().getJobGraph();
    if (from != null) {
      graph.setSavepointRestoreSettings(SavepointRestoreSettings.forPath(from.toString()));
    }
    return cluster.submitJob(graph).get().getJobID();
  }

  /** Throws what the job failed with, if it has. */
  public void checkRunning(JobID job) throws Exception {
    if (cluster.getJobStatus(job).get().isTerminalState()) {
      cluster.requestJobResult(job).get().toJobExecutionResult(getClass().getClassLoader());
      throw new AssertionError("the job has ended");
    }
  }

  /** Cancels a job wherever it is, and returns its last checkpoint. */
  public Path cancel(JobID job) throws Exception {
    cluster.cancelJob(job).get();
    cluster.requestJobResult(job).get();
    return lastCheckpoint(job);
  }

  /** Stops a job as {@code flink stop} does, and returns its savepoint. */
  public Path stop(JobID job) throws Exception {
    String savepoint = cluster.stopWithSavepoint(job, home.toUri().toString(), false).get();
    cluster.requestJobResult(job).get().toJobExecutionResult(getClass().getClassLoader());
    return Path.of(savepoint.substring("file:".length()));
  }

  @Override
  public void close() throws Exception {
    cluster.close();
  }

  private Path lastCheckpoint(JobID job) throws IOException {
    try (Stream<Path> entries = Files.list(home.resolve(job.toString()))) {
      return entries
          .filter(entry -> Files.exists(entry.resolve("_metadata")))
          .max(Comparator.comparing(entry -> Long.valueOf(entry.toString().replaceAll(".*-", ""))))
          .orElseThrow();
    }
  }
}

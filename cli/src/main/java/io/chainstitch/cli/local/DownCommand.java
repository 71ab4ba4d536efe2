package io.chainstitch.cli.local;

import io.chainstitch.local.LocalCluster;
import io.chainstitch.local.Service;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** {@code chainstitch down}. */
@Command(
    name = "down",
    description = "Saves the state of every job, and stops the page and the local cluster.",
    footer = {"  chainstitch down", "", "'chainstitch up' goes on from that state."})
public final class DownCommand implements Callable<Integer> {
  @Override
  @SuppressWarnings("try")
  public Integer call() throws IOException, InterruptedException {
    LocalCluster cluster = LocalCluster.fromEnvironment();
    if (!cluster.home().isPrepared()) {
      System.err.println("Nothing was running.");
      return ExitStatus.DONE;
    }
    try (FileChannel turn = cluster.home().awaitTurn()) {
      if (cluster.pid(Service.JOBMANAGER).isPresent()) {
        saveJobs(cluster);
      }
      System.err.println(cluster.stop().isEmpty() ? "Nothing was running." : "Stopped.");
    }
    return ExitStatus.DONE;
  }

  /** A job that cannot be saved still has its last checkpoint, so it does not keep the rest up. */
  private static void saveJobs(LocalCluster cluster) throws IOException, InterruptedException {
    boolean whole =
        cluster.pid(Service.KAFKA).isPresent() && cluster.pid(Service.TASKMANAGER).isPresent();
    LocalJobs flink = new LocalJobs(cluster);
    for (Map.Entry<String, String> job : flink.running().entrySet()) {
      try {
        if (!whole) {
          throw new CommandFailure(
              "cannot save " + job.getValue() + ": a part of the cluster is down");
        }
        flink.stop(job.getKey(), job.getValue());
        System.err.println("Saved " + job.getValue());
      } catch (CommandFailure e) {
        System.err.println(
            "warning: " + e.getMessage() + "; it will go on from its last checkpoint");
      }
    }
  }
}

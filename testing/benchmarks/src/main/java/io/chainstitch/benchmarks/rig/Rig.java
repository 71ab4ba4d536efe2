package io.chainstitch.benchmarks.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.chainstitch.local.Installation;
import io.chainstitch.local.LocalCluster;
import io.chainstitch.local.Service;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** A local cluster of the benchmark's own, in a directory that is deleted afterwards. */
public final class Rig implements AutoCloseable {
  private final Path home = Files.createTempDirectory("chainstitch-benchmark");
  private final LocalCluster cluster = LocalCluster.at(home);
  private final Cleanup cleanup = Cleanup.of(this::remove);
  private final @Nullable Path profiles;
  private boolean used;

  /** With a directory for profiles, each pipeline's TaskManager leaves a JFR recording there. */
  public Rig(@Nullable Path profiles) throws IOException {
    this.profiles = profiles;
    cluster.start();
  }

  /**
   * A pipeline with empty topics of its own, which reads the given calls, on a fresh TaskManager.
   */
  public Pipeline pipeline(String name, CallsTopic calls) throws Exception {
    if (used) {
      ProcessHandle taskManager = process(Service.TASKMANAGER);
      taskManager.destroy();
      taskManager.onExit().join();
      cluster.start();
    }
    used = true;
    return new Pipeline(this, name, calls);
  }

  public Properties client() throws IOException {
    Properties client = new Properties();
    client.setProperty("bootstrap.servers", cluster.bootstrapServers());
    return client;
  }

  /** The CPU time of the broker, the JobManager and the TaskManager together. */
  public Duration cpuTime() throws IOException {
    Duration total = Duration.ZERO;
    for (Service service : Service.values()) {
      total = total.plus(cpuTime(service));
    }
    return total;
  }

  public Duration cpuTime(Service service) throws IOException {
    return process(service).info().totalCpuDuration().orElse(Duration.ZERO);
  }

  /** The most memory that the TaskManager has had resident; 0 where there is no /proc. */
  public long peakResidentBytes() throws IOException {
    return peakResidentBytes(process(Service.TASKMANAGER).pid());
  }

  public static long peakResidentBytes(long pid) throws IOException {
    Path status = Path.of("/proc", String.valueOf(pid), "status");
    for (String line : Files.exists(status) ? Files.readAllLines(status) : List.<String>of()) {
      if (line.startsWith("VmHWM:")) {
        return 1024 * Long.parseLong(line.replaceAll("\\D", ""));
      }
    }
    return 0;
  }

  @Override
  public void close() {
    cleanup.close();
  }

  Path home() {
    return home;
  }

  FlinkRest flink() {
    return new FlinkRest(cluster.flinkUrl());
  }

  /** Starts or stops the recording of this name, if profiles are wanted. */
  void record(String action, String name) throws IOException, InterruptedException {
    if (profiles != null) {
      String jcmd = Path.of(Installation.java()).resolveSibling("jcmd").toString();
      String pid = String.valueOf(process(Service.TASKMANAGER).pid());
      Path file = Files.createDirectories(profiles).resolve(name + ".jfr").toAbsolutePath();
      run(
          List.of(
              jcmd,
              pid,
              "JFR." + action,
              "name=" + name,
              action.equals("start") ? "settings=profile" : "filename=" + file));
    }
  }

  /** Runs {@code bin/chainstitch} against this cluster, and returns what it printed. */
  String chainstitch(List<String> arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(Installation.find().launcher().toString()));
    command.addAll(arguments);
    return run(command);
  }

  private String run(List<String> command) throws IOException, InterruptedException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("CHAINSTITCH_HOME", home.toString());
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new CommandFailure(String.join(" ", command) + " failed:\n" + output);
    }
    return output;
  }

  private ProcessHandle process(Service service) throws IOException {
    return cluster
        .pid(service)
        .flatMap(ProcessHandle::of)
        .orElseThrow(() -> new CommandFailure("the " + service + " has died"));
  }

  private void remove() throws IOException {
    cluster.stop();
    MoreFiles.deleteRecursively(home, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}

package io.chainstitch.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.chainstitch.cli.Invocation;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What only a process of its own can show: signals, pipes and a small heap. */
@Timeout(900)
class RunProcessIT {
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @TempDir private Path temporary;
  @TempDir private Path dir;
  private final List<Process> started = new ArrayList<>();

  @AfterEach
  void endWhatIsLeft() {
    started.forEach(Process::destroy);
  }

  @Test
  void ctrlCInTheMiddleOfAJobLeavesNothingBehind() throws IOException, InterruptedException {
    Path out = Files.writeString(dir.resolve("out.jsonl"), "yesterday");
    Process run = start(Runs.launcher(temporary, QUICK_START, "run", Runs.EXAMPLE, "--out", out));
    awaitTemporaryFile("librocksdbjni");
    List<ProcessHandle> children = run.descendants().toList();

    // A terminal signals the children too. A build run in the background inherits an ignored
    // SIGINT, so this sends SIGTERM, which the JVM treats alike.
    run.toHandle().destroy();
    children.forEach(ProcessHandle::destroy);

    assertThat(run.waitFor()).isEqualTo(128 + 15);
    assertThat(errorsOf(run)).isEmpty();
    assertThat(children).isNotEmpty().noneMatch(ProcessHandle::isAlive);
    assertThat(temporary).isEmptyDirectory();
    assertThat(dir.toFile().list()).containsExactly("out.jsonl");
    assertThat(out).hasContent("yesterday");
  }

  @Test
  void evenKill9LeavesNoBrokerAndNoDirectory() throws IOException {
    Process run = start(Runs.launcher(temporary, QUICK_START, "run", Runs.EXAMPLE));
    awaitTemporaryFile("meta.properties");
    List<ProcessHandle> children = run.descendants().toList();

    run.destroyForcibly();

    // An orphan that has died but was not reaped yet counts as alive, but has no command.
    await()
        .atMost(PATIENCE)
        .until(() -> children.stream().allMatch(child -> child.info().command().isEmpty()));
    assertThat(children).isNotEmpty();
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void aReaderThatLeavesEarlyEndsTheRunQuietly() throws IOException, InterruptedException {
    Process run = generateAndRun(QUICK_START, "--calls=20000");

    assertThat(run.inputReader().readLine()).startsWith("{\"id\":");
    run.getInputStream().close();

    assertThat(run.waitFor()).isZero();
    assertThat(errorsOf(run)).isEmpty();
  }

  @Test
  void aReaderThatLeavesEarlyCostsNoOtherOutput() throws IOException, InterruptedException {
    Path calls = dir.resolve("calls.csv");
    Path chains = dir.resolve("chains.jsonl");
    Invocation.of("generate", "--calls=20000", "--out", calls);
    Process run =
        start(Runs.launcher(temporary, QUICK_START, "run", "--direct", calls, "--chains", chains));

    assertThat(run.inputReader().readLine()).startsWith("{\"id\":");
    run.getInputStream().close();

    assertThat(run.waitFor()).isZero();
    assertThat(Files.readString(chains).split("\"parent_id\"", -1)).hasSize(20_001);
  }

  @Test
  @Tag("slow")
  void tenMillionRowsRunInAHeapOfOneGigabyte() throws IOException, InterruptedException {
    Process run = generateAndRun("-Xmx1g", "--calls=10000000", "--rate=20000", "--hosts=1000");

    assertThat(run.inputReader().lines().count()).isEqualTo(10_000_000);
    assertThat(errorsOf(run)).startsWith("calls: 10000000,");
    assertThat(run.waitFor()).isZero();
    assertThat(temporary).isEmptyDirectory();
  }

  private Process generateAndRun(String jvmOption, String... traffic) throws IOException {
    ProcessBuilder generate = Runs.launcher(temporary, jvmOption, "generate");
    generate.redirectError(Redirect.INHERIT).command().addAll(List.of(traffic));
    started.addAll(
        ProcessBuilder.startPipeline(
            List.of(generate, Runs.launcher(temporary, jvmOption, "run", "--direct", "-"))));
    return started.get(1);
  }

  private Process start(ProcessBuilder launcher) throws IOException {
    started.add(launcher.start());
    return started.get(0);
  }

  private void awaitTemporaryFile(String name) {
    await()
        .atMost(PATIENCE)
        .ignoreExceptions()
        .until(
            () -> {
              try (Stream<Path> files = Files.walk(temporary)) {
                return files.anyMatch(file -> file.getFileName().toString().startsWith(name));
              }
            });
  }

  private static String errorsOf(Process process) throws IOException {
    return new String(process.getErrorStream().readAllBytes(), UTF_8);
  }
}

package io.chainstitch.benchmarks.survey;

import io.chainstitch.oracle.Programs;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One run of the command line under GNU time, which has the kernel's own account of it. */
final class Run {
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  /** With the processes that it has waited for. The memory is the peak of the largest. */
  record Cost(int records, double seconds, int megabytes) {}

  private final Instant deadline = Instant.now().plus(PATIENCE);
  private final Path messages;
  private final Path account;
  private final Process time;

  private Run(Path launcher, List<String> arguments, String javaOptions, Path dir)
      throws IOException {
    messages = dir.resolve("messages");
    account = dir.resolve("account");
    Path program =
        Programs.lookFor("time").orElseThrow(() -> new CommandFailure("GNU time is not installed"));
    List<String> command = new ArrayList<>();
    command.addAll(List.of("" + program, "-q", "-f%U %S %M", "-o" + account, "" + launcher));
    ProcessBuilder builder = new ProcessBuilder(command);
    for (String argument : arguments) {
      if (argument.startsWith("<")) {
        builder.redirectInput(new File(argument.substring(1)));
      } else {
        command.add(argument);
      }
    }
    builder.environment().merge("JAVA_OPTS", javaOptions, (given, more) -> given + " " + more);
    builder.redirectOutput(ProcessBuilder.Redirect.DISCARD).redirectError(messages.toFile());
    time = builder.start();
  }

  static Cost measure(Row row, int records, Path launcher, String javaOptions, Supplies supplies)
      throws Exception {
    Run run =
        new Run(launcher, supplies.fill(row.command(), records), javaOptions, supplies.scratch());
    Cleanup stopping = Cleanup.of(run::stop);
    try (stopping) {
      if (row.visit() != null) {
        row.visit().pay(run, records);
      } else if (!run.time.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)
          || run.time.exitValue() != 0) {
        throw run.failure();
      }
    }
    if (!row.proof().matcher(Files.readString(run.messages)).find()) {
      throw run.failure();
    }
    String[] used = Files.readString(run.account).strip().split(" ", -1);
    double seconds = Double.parseDouble(used[0]) + Double.parseDouble(used[1]);
    return new Cost(records, seconds, Integer.parseInt(used[2]) >> 10);
  }

  /** Waits until the command has said this, and returns the pattern's group. */
  String await(String pattern) throws IOException, InterruptedException {
    Matcher said = Pattern.compile(pattern).matcher("");
    while (!said.reset(Files.readString(messages)).find()) {
      pause(50);
    }
    return said.group(1);
  }

  /** Fails if the command has ended, or has taken too long. */
  void pause(long ms) throws IOException, InterruptedException {
    if (time.waitFor(ms, TimeUnit.MILLISECONDS) || Instant.now().isAfter(deadline)) {
      throw failure();
    }
  }

  private void stop() throws InterruptedException {
    time.children().forEach(ProcessHandle::destroy);
    time.waitFor();
  }

  private CommandFailure failure() throws IOException {
    return new CommandFailure("it did not do its work, and said:\n" + Files.readString(messages));
  }
}

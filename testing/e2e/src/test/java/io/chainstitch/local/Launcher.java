package io.chainstitch.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs {@code bin/chainstitch} as a user does: in its own process, from some other directory. */
public record Launcher(Path script, Path directory, Map<String, String> environment) {
  private static final long LIMIT_MINUTES = 4;

  /** The checkout's launcher, with its cluster in {@code directory/home}. */
  public static Launcher in(Path directory) {
    return new Launcher(Installation.find().launcher(), directory, Map.of())
        .with("CHAINSTITCH_HOME", directory.resolve("home"))
        .with("JAVA_HOME", System.getProperty("java.home"))
        .with("FLINK_HOME", "");
  }

  public Launcher at(Path otherScript) {
    return new Launcher(otherScript, directory, environment);
  }

  public Launcher with(String variable, Object value) {
    Map<String, String> more = new HashMap<>(environment);
    more.put(variable, value.toString());
    return new Launcher(script, directory, more);
  }

  public LocalCluster cluster() {
    return LocalCluster.at(Path.of(environment.get("CHAINSTITCH_HOME")));
  }

  /** Runs a command that must end with status 0. */
  public Invocation succeed(Object... args) {
    Invocation invocation = run(args);
    assertThat(invocation.status()).as("the status after: %s", invocation.err()).isZero();
    return invocation;
  }

  /** Runs a command. An argument that is a list stands for its elements. */
  public Invocation run(Object... args) {
    try {
      Path out = Files.createTempFile(directory, "out", ".txt");
      Path err = Files.createTempFile(directory, "err", ".txt");
      Process process =
          command(args).redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      try {
        process.getOutputStream().close();
        int status = process.onExit().orTimeout(LIMIT_MINUTES, TimeUnit.MINUTES).join().exitValue();
        return new Invocation(status, Files.readString(out), Files.readString(err));
      } finally {
        process.destroy();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public ProcessBuilder command(Object... args) {
    List<String> command = new ArrayList<>(List.of(script.toString()));
    for (Object arg : args) {
      (arg instanceof List<?> several ? several : List.of(arg))
          .forEach(word -> command.add(word.toString()));
    }
    ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
    builder.environment().putAll(environment);
    return builder;
  }
}

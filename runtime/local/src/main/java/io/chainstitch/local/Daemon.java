package io.chainstitch.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A JVM that outlives the command that started it.
 *
 * <p>Pids are reused, so a pid alone never identifies it. Each start gets a random token, which
 * stands in the pid file and on the JVM's command line.
 */
record Daemon(long pid, String token) {
  private static final Pattern PID_FILE = Pattern.compile("(\\d{1,18}) (\\S+)\\s*");

  /**
   * Job control gives the JVM a process group of its own, out of reach of the terminal's Ctrl-C.
   * The shell writes the pid file, so that the JVM is on record even if this process dies just
   * then.
   */
  private static final String DETACH =
      """
      set -m
      output=$1 pid_file=$2 token=$3
      shift 3
      nohup "$@" >>"$output" 2>&1 </dev/null &
      echo "$! $token" >"$pid_file"
      """;

  static Daemon start(
      String token,
      List<String> javaArguments,
      Map<String, String> env,
      Path directory,
      Path output,
      Path pidFile)
      throws IOException {
    List<String> command = new ArrayList<>(List.of("bash", "-c", DETACH, "detach"));
    command.addAll(List.of(output.toString(), pidFile.toString(), token));
    // First, because the JDK reads only the start of another process's command line.
    command.addAll(List.of(Installation.java(), "-Dchainstitch.daemon=" + token));
    command.addAll(javaArguments);
    ProcessBuilder shell =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(output.toFile()));
    shell.environment().putAll(env);
    Files.deleteIfExists(pidFile);
    shell.start().onExit().join();
    return recordedIn(pidFile)
        .orElseThrow(() -> new IOException("cannot start java" + LogTail.of(output)));
  }

  static Optional<Daemon> recordedIn(Path pidFile) throws IOException {
    try {
      Matcher fields = PID_FILE.matcher(Files.readString(pidFile));
      return fields.matches()
          ? Optional.of(new Daemon(Long.parseLong(fields.group(1)), fields.group(2)))
          : Optional.empty();
    } catch (NoSuchFileException neverStarted) {
      return Optional.empty();
    }
  }

  boolean isRunning() {
    return process().isPresent();
  }

  void askToEnd() {
    process().ifPresent(ProcessHandle::destroy);
  }

  void kill() {
    process().ifPresent(ProcessHandle::destroyForcibly);
  }

  /** A dead process that nobody has reaped has no command line, and so counts as gone. */
  private Optional<ProcessHandle> process() {
    return ProcessHandle.of(pid)
        .filter(process -> process.info().commandLine().orElse("").contains(token));
  }
}

package io.chainstitch.oracle;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.opentest4j.TestAbortedException;

/** Finds the programs that tests need. A missing one skips the test, but in CI fails it. */
public final class Programs {
  private static final String REQUIRED = "chainstitch.requirePrograms";

  private Programs() {}

  /** The program in {@code -Dchainstitch.NAME}, on the PATH, or where Debian keeps servers. */
  public static Path find(String name) {
    return lookFor(name).orElseThrow(() -> missing(name));
  }

  public static Optional<Path> lookFor(String name) {
    String given = System.getProperty("chainstitch." + name);
    if (given != null) {
      return Optional.of(Paths.get(given));
    }
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(System.getenv("PATH") + File.pathSeparator + "/usr/sbin")
        .map(directory -> Paths.get(directory, name))
        .filter(program -> Files.isRegularFile(program) && Files.isExecutable(program))
        .findFirst();
  }

  /** What the program prints. It must succeed. */
  public static String run(String name, Object... arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(find(name).toString());
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", command) + " failed");
    }
    return out;
  }

  /** What a test throws when it cannot do without this. */
  public static RuntimeException missing(String what) {
    String message = what + " is not installed; .ci/run installs it";
    if (Boolean.getBoolean(REQUIRED)) {
      return new IllegalStateException(message);
    }
    System.err.println("Skipping a test: " + message);
    return new TestAbortedException(message);
  }
}

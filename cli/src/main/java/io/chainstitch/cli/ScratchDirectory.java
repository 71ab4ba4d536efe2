package io.chainstitch.cli;

import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A temporary directory that does not outlive this process. A small shell removes it once its input
 * ends, and the system ends that input however this process dies, kill -9 included.
 */
public final class ScratchDirectory implements AutoCloseable {
  /** The second try is for a broker that wrote one more file as it died. */
  private static final String REMOVER =
      "trap '' HUP INT TERM; read -r _; rm -rf \"$1\" || { sleep 1; rm -rf \"$1\"; }";

  private final Path path;
  private final Cleanup removal;

  public ScratchDirectory() {
    Path parent = Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();
    try {
      path = Files.createTempDirectory(parent, "chainstitch-");
      Process remover =
          new ProcessBuilder("sh", "-c", REMOVER, "chainstitch-cleanup", path.toString())
              .redirectOutput(Redirect.DISCARD)
              .redirectError(Redirect.DISCARD)
              .start();
      removal =
          Cleanup.of(
              () -> {
                remover.getOutputStream().close();
                remover.waitFor();
              });
    } catch (IOException e) {
      throw CommandFailure.cannot("make a temporary directory in " + parent, e);
    }
  }

  public Path resolve(String name) {
    return path.resolve(name);
  }

  @Override
  public void close() {
    removal.close();
  }
}

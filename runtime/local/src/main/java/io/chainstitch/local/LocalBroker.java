package io.chainstitch.local;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A throw-away Kafka broker in a JVM of its own, on loopback. It dies with this process, however
 * that ends. It writes only inside the directory that it is given, which the caller deletes.
 *
 * <p>It does not create topics on first use.
 */
public final class LocalBroker implements AutoCloseable {
  private static final Duration START_LIMIT = Duration.ofMinutes(3);
  private static final long POLL_MS = 20;

  private final BrokerFiles files;
  private final int port;
  private final List<String> jvmOptions = new ArrayList<>(List.of("-XX:TieredStopAtLevel=1"));
  private volatile Process process;

  private LocalBroker(Path directory, Map<String, String> settings, List<String> extraJvmOptions)
      throws IOException {
    files = new BrokerFiles(directory.toAbsolutePath());
    port = Ports.pick();
    jvmOptions.addAll(extraJvmOptions);
    files.configure(port, Ports.pick(), settings);
    process = spawn();
  }

  /** Starts a broker and waits until it serves. */
  public static LocalBroker start(Path directory) throws IOException {
    return start(directory, Map.of());
  }

  /** The same with more broker settings. {@code listeners} adds to the plain-text listener. */
  public static LocalBroker start(Path directory, Map<String, String> settings) throws IOException {
    LocalBroker broker = launch(directory, settings, List.of());
    broker.awaitReady();
    return broker;
  }

  /**
   * Returns at once, so that other work can overlap the start; call {@link #awaitReady} next. The
   * JVM is set to start quickly: for a long run, pass {@code -XX:TieredStopAtLevel=4}.
   */
  public static LocalBroker launch(
      Path directory, Map<String, String> settings, List<String> jvmOptions) throws IOException {
    return new LocalBroker(directory, settings, jvmOptions);
  }

  public void awaitReady() throws IOException {
    long deadline = System.nanoTime() + START_LIMIT.toNanos();
    try {
      while (!Files.exists(files.readyFile())) {
        if (process.waitFor(POLL_MS, TimeUnit.MILLISECONDS) || System.nanoTime() - deadline > 0) {
          kill();
          throw new IOException("the Kafka broker did not start" + LogTail.of(log()));
        }
      }
    } catch (InterruptedException e) {
      kill();
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while the Kafka broker was starting");
    }
  }

  public String bootstrapServers() {
    return BrokerFiles.address(port);
  }

  public long pid() {
    return process.pid();
  }

  public Path log() {
    return files.directory().resolve("broker.log");
  }

  /** Ends the broker as {@code kill -9} does, and waits until it is gone. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  /** Kills the broker if it runs, and starts it again with the same data and port. */
  public void restart() throws IOException {
    kill();
    process = spawn();
    awaitReady();
  }

  @Override
  public void close() {
    kill();
  }

  private Process spawn() throws IOException {
    Files.deleteIfExists(files.readyFile());
    List<String> command = new ArrayList<>(List.of(Installation.java()));
    command.addAll(files.javaArguments(jvmOptions));
    command.add("tethered");
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(Redirect.appendTo(log().toFile()))
        .start();
  }
}

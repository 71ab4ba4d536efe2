package io.chainstitch.local;

import com.google.common.net.HostAndPort;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** The process that serves the local cluster's live page. */
public final class PageDaemon {
  private static final int CONNECT_TIMEOUT_MS = 1_000;

  private final Path pidFile;
  private final Path addressFile;
  private final Path log;

  public PageDaemon(ClusterHome home) {
    pidFile = home.directory().resolve("pids/serve");
    addressFile = home.directory().resolve("pids/serve.address");
    log = home.log("serve");
  }

  /** Where it listens, if it is running. */
  public Optional<String> address() throws IOException {
    return running().isPresent() ? Optional.of(Files.readString(addressFile)) : Optional.empty();
  }

  /** Starts {@code java} with these arguments, and waits until it listens at the address. */
  public void start(List<String> javaArguments, HostAndPort address) throws IOException {
    Files.writeString(addressFile, address.toString());
    Daemon daemon =
        Daemon.start(
            "serve-" + UUID.randomUUID(),
            javaArguments,
            Map.of(),
            Path.of("").toAbsolutePath(),
            log,
            pidFile);
    // A new process has no command line for an instant.
    LocalCluster.within(Duration.ofSeconds(1), daemon::isRunning);
    LocalCluster.within(LocalCluster.START_LIMIT, () -> answers(address) || !daemon.isRunning());
    if (!answers(address) || !daemon.isRunning()) {
      stop();
      throw new CommandFailure("the page's server did not start; see " + log + LogTail.of(log));
    }
  }

  /** Whether any program listens there. */
  public static boolean answers(HostAndPort address) {
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(
          new InetSocketAddress(address.getHost(), address.getPort()), CONNECT_TIMEOUT_MS);
      return true;
    } catch (IOException nobody) {
      return false;
    }
  }

  void stop() throws IOException {
    running().ifPresent(daemon -> LocalCluster.end("serve", daemon));
    Files.deleteIfExists(pidFile);
  }

  Optional<Daemon> running() throws IOException {
    return Daemon.recordedIn(pidFile).filter(Daemon::isRunning);
  }
}

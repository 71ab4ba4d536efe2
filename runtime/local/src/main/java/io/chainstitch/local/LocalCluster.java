package io.chainstitch.local;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.Uninterruptibles;
import io.chainstitch.json.Json;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.RestOptions;

/**
 * A broker, a JobManager and a TaskManager on loopback, which outlive the process that uses this.
 */
public final class LocalCluster {
  static final Duration START_LIMIT = Duration.ofMinutes(3);
  private static final Duration STOP_LIMIT = Duration.ofSeconds(20);
  private static final Duration PORT_LIMIT = Duration.ofSeconds(5);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final int REST_TIMEOUT_MS = 5_000;
  private static final String TOKEN_PREFIX = "local-";

  private final ClusterHome home;

  private LocalCluster(ClusterHome home) {
    this.home = home;
  }

  /** The cluster of {@code $CHAINSTITCH_HOME}, running or not. */
  public static LocalCluster fromEnvironment() {
    return new LocalCluster(ClusterHome.fromEnvironment());
  }

  public static LocalCluster at(Path home) {
    return new LocalCluster(new ClusterHome(home.toAbsolutePath()));
  }

  /** Starts what is not running, waits until all is ready, and returns what it started. */
  public List<Service> start() throws IOException {
    home.create();
    try (FileChannel lock = openLock()) {
      lock.lock();
      home.prepare();
      Map<Service, Daemon> started = new EnumMap<>(Service.class);
      long deadline = System.nanoTime() + START_LIMIT.toNanos();
      for (List<Service> waiting = unready(started); !waiting.isEmpty(); ) {
        if (System.nanoTime() - deadline > 0) {
          throw failure(waiting.get(0), "is not ready after " + START_LIMIT.toMinutes() + " min");
        }
        Uninterruptibles.sleepUninterruptibly(POLL);
        waiting = unready(started);
      }
      return List.copyOf(started.keySet());
    }
  }

  /** Stops what is running, and returns what that was. Topics and checkpoints stay. */
  public List<Service> stop() throws IOException {
    if (!Files.isDirectory(home.directory())) {
      return List.of();
    }
    try (FileChannel lock = openLock()) {
      lock.lock();
      List<Service> stopped = new ArrayList<>();
      new PageDaemon(home).stop();
      // The broker goes last, so that the jobs can close their transactions.
      for (Service service : List.of(Service.TASKMANAGER, Service.JOBMANAGER, Service.KAFKA)) {
        Optional<Daemon> daemon = running(service);
        if (daemon.isPresent()) {
          end(service.label(), daemon.get());
          stopped.add(service);
        }
        Files.deleteIfExists(home.pidFile(service));
        clearScratch(service);
      }
      return stopped;
    }
  }

  /** The pid of the service, if it is running. */
  public Optional<Long> pid(Service service) throws IOException {
    return running(service).map(Daemon::pid);
  }

  /** Those of its processes that are running, with the page's. None if its home cannot be read. */
  public List<Long> pids() {
    List<Long> pids = new ArrayList<>();
    try {
      for (Service service : Service.values()) {
        pid(service).ifPresent(pids::add);
      }
      new PageDaemon(home).running().map(Daemon::pid).ifPresent(pids::add);
      return pids;
    } catch (IOException anotherUsers) {
      return List.of();
    }
  }

  /** The broker's address. It stays the same from the first start on. */
  public String bootstrapServers() throws IOException {
    return home.broker().bootstrapServers();
  }

  /** The address of Flink's REST API and web UI. It stays the same from the first start on. */
  public String flinkUrl() {
    return "http://" + Ports.LOOPBACK + ":" + home.flinkPort(RestOptions.PORT);
  }

  /** Fails with what to do, unless the service is running. */
  public void require(Service service, String alternative) throws IOException {
    if (running(service).isEmpty()) {
      throw new CommandFailure(
          "the local cluster's %s is not running in %s; run 'chainstitch cluster start', or give %s"
              .formatted(service.label(), home.directory(), alternative));
    }
  }

  public ClusterHome home() {
    return home;
  }

  /** Starts each service that is down, once, and returns those that are not ready yet. */
  private List<Service> unready(Map<Service, Daemon> started) throws IOException {
    List<Service> unready = new ArrayList<>();
    for (Service service : Service.values()) {
      Optional<Daemon> daemon = running(service);
      Daemon ours = started.get(service);
      if (daemon.isEmpty() && ours == null) {
        started.put(service, launch(service));
      } else if (daemon.isEmpty()
          && ours != null
          && !within(POLL.multipliedBy(5), ours::isRunning)) {
        // The second look is for the instant in which a new process has no command line.
        throw failure(service, "ended while starting");
      }
      if (daemon.isEmpty() || !isReady(service, daemon.get())) {
        unready.add(service);
      }
    }
    return unready;
  }

  private Daemon launch(Service service) throws IOException {
    String token = TOKEN_PREFIX + UUID.randomUUID();
    FlinkJvms flink = new FlinkJvms(home);
    List<String> arguments =
        switch (service) {
          case KAFKA ->
              home.broker().javaArguments(List.of("-Djava.io.tmpdir=" + home.scratch(service)));
          case JOBMANAGER -> flink.jobManager();
          case TASKMANAGER -> flink.taskManager(token);
        };
    if (service == Service.KAFKA) {
      requireFree(
          HostAndPort.fromString(bootstrapServers()).getPort(), home.broker().propertiesFile());
      Files.deleteIfExists(home.broker().readyFile());
    } else if (service == Service.JOBMANAGER) {
      requireFree(home.flinkPort(RestOptions.PORT), home.flinkConfFile());
      requireFree(home.flinkPort(JobManagerOptions.PORT), home.flinkConfFile());
    }
    clearScratch(service);
    Files.createDirectories(home.scratch(service));
    return Daemon.start(
        token,
        arguments,
        flink.environment(),
        home.directory().resolve("logs"),
        home.output(service),
        home.pidFile(service));
  }

  private boolean isReady(Service service, Daemon daemon) {
    return switch (service) {
      case KAFKA -> Files.exists(home.broker().readyFile());
      case JOBMANAGER -> localTaskManagers().isPresent();
      // Until the JobManager has given up on a killed TaskManager, it would deploy jobs there.
      case TASKMANAGER -> localTaskManagers().equals(Optional.of(List.of(daemon.token())));
    };
  }

  /** The tokens of the TaskManagers that the JobManager knows; empty if it does not answer. */
  private Optional<List<String>> localTaskManagers() {
    try {
      URLConnection rest =
          URI.create(flinkUrl() + "/taskmanagers").toURL().openConnection(Proxy.NO_PROXY);
      rest.setConnectTimeout(REST_TIMEOUT_MS);
      rest.setReadTimeout(REST_TIMEOUT_MS);
      List<String> tokens = new ArrayList<>();
      try (JsonParser in = Json.FACTORY.createParser(rest.getInputStream())) {
        while (in.nextToken() != null) {
          boolean isId = in.hasToken(JsonToken.VALUE_STRING) && "id".equals(in.currentName());
          if (isId && in.getText().startsWith(TOKEN_PREFIX)) {
            tokens.add(in.getText());
          }
        }
      }
      return Optional.of(tokens);
    } catch (IOException notListening) {
      return Optional.empty();
    }
  }

  private Optional<Daemon> running(Service service) throws IOException {
    return Daemon.recordedIn(home.pidFile(service)).filter(Daemon::isRunning);
  }

  static void end(String name, Daemon daemon) {
    daemon.askToEnd();
    if (!within(STOP_LIMIT, () -> !daemon.isRunning())) {
      daemon.kill();
      if (!within(STOP_LIMIT, () -> !daemon.isRunning())) {
        throw new CommandFailure("cannot end " + name + ", pid " + daemon.pid());
      }
    }
  }

  /** A process that was killed a moment ago may still hold its port. */
  private static void requireFree(int port, Path settings) {
    if (!within(PORT_LIMIT, () -> Ports.isFree(port))) {
      throw new CommandFailure(
          "port "
              + port
              + " is taken by another program; end that, or change the port in "
              + settings);
    }
  }

  private void clearScratch(Service service) throws IOException {
    if (Files.exists(home.scratch(service))) {
      MoreFiles.deleteRecursively(home.scratch(service), RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  private CommandFailure failure(Service service, String what) {
    Path log = home.log(service.label());
    Path output = home.output(service);
    // A JVM that refuses its options never gets as far as its log.
    Path latest = log.toFile().lastModified() > output.toFile().lastModified() ? log : output;
    return new CommandFailure(
        service.label() + " " + what + "; see " + latest + LogTail.of(latest));
  }

  private FileChannel openLock() throws IOException {
    return FileChannel.open(
        home.directory().resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
  }

  static boolean within(Duration limit, BooleanSupplier condition) {
    long deadline = System.nanoTime() + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
      Uninterruptibles.sleepUninterruptibly(POLL);
    }
    return true;
  }
}

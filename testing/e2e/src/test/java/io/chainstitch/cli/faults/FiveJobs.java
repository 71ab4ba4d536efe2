package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.sun.net.httpserver.HttpServer;
import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.local.Installation;
import io.chainstitch.local.Launcher;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import io.chainstitch.oracle.TrafficOracle;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.assertj.core.api.ThrowingConsumer;

/** All five jobs of a pipeline, with their input and what must come out. */
final class FiveJobs implements AutoCloseable {
  static final List<String> NAMES =
      List.of("edge-detector", "assembler", "analytics", "export", "traffic");

  private static final int SKEW_MS = 200;
  private static final Path SUBMIT =
      Path.of(System.getProperty("chainstitch.root"), "deploy/submit.sh");

  private final Pipeline pipeline;
  private final TestPipeline topics;
  private final Path network;
  private final TrafficOracle traffic = new TrafficOracle(1);
  private final HttpServer webhook =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final List<String> posted = new CopyOnWriteArrayList<>();
  private final List<String> alerted = new ArrayList<>();
  private final Map<String, Job> jobs = new ConcurrentHashMap<>();
  private long datagramMs = System.currentTimeMillis() - 3_600_000;

  FiveJobs(Pipeline pipeline, Path directory) throws IOException {
    this.pipeline = pipeline;
    topics = pipeline.topics();
    network = Files.writeString(directory.resolve("network.yaml"), TrafficOracle.NETWORK);
    webhook.createContext(
        "/",
        request -> {
          posted.add(new String(request.getRequestBody().readAllBytes(), UTF_8));
          request.sendResponseHeaders(204, -1);
          request.close();
        });
    webhook.start();
  }

  Job get(String name) {
    return jobs.get(name);
  }

  /** Side by side, since each of Flink's clients takes seconds to start. */
  static void forEach(ThrowingConsumer<String> step) {
    NAMES.parallelStream().forEach(step);
  }

  void start(String name, String... flinkOptions) {
    List<String> all = new ArrayList<>(List.of(flinkOptions));
    all.addAll(arguments(name));
    jobs.put(name, Job.submit(pipeline.cluster(), all));
  }

  void submitAsComposeDoes(String name, String... more) throws IOException {
    Launcher launcher = pipeline.cluster().launcher();
    String inFlink = topics.name() + " " + name;
    launcher
        .at(SUBMIT)
        .with("FLINK", launcher.script() + " flink")
        .succeed(inFlink, arguments(name), List.of(more));
    jobs.put(name, Job.named(pipeline.cluster(), inFlink));
  }

  /** A plain {@code flink run}. */
  Invocation run(String name, String... flinkOptions) {
    return pipeline
        .cluster()
        .launcher()
        .run("flink", "run", "-d", List.of(flinkOptions), arguments(name));
  }

  /** Gives each job more input, of which it writes a part and holds the rest. */
  void feed() throws IOException {
    pipeline.send(pipeline.calls().next(8_000));
    alerted.add("host-" + alerted.size() + ".");
    Alert.Builder alert = Alert.newBuilder().setRule("slow").setKind("host").setState("started");
    alert.setDstIp(Iterables.getLast(alerted)).setPreviousLevel("ok").setLevel("critical");
    alert.setSinceMs(System.currentTimeMillis()).setWindowEndMs(System.currentTimeMillis());
    try (KafkaProducer<byte[], byte[]> producer = topics.producer(Map.of())) {
      producer.send(new ProducerRecord<>(topics.topic("alerts"), alert.build().toByteArray()));
      for (int i = 0; i < 1_000; i++, datagramMs += 200) {
        producer.send(
            new ProducerRecord<>(
                topics.topic("sflow"), 0, datagramMs, null, traffic.datagram(datagramMs)));
      }
    }
    StartsIT.awaitRead(topics, "edge-detector", "calls");
    get("edge-detector").awaitCheckpoints(2);
    StartsIT.awaitRead(topics, "assembler", "edges");
    StartsIT.awaitRead(topics, "analytics", "edges");
    StartsIT.awaitRead(topics, "export.hook", "alerts");
    StartsIT.awaitRead(topics, "traffic", "sflow");
  }

  /** Ends the stream, and checks that each job has written everything once. */
  void verify() throws IOException {
    List<Row> calls = pipeline.expected();
    List<String> figures = FigureOracle.DEFAULT.figures(calls, List.of());
    long closingMs = pipeline.calls().skip(0) + 600_000;
    Row closing = Row.call("closing").from("closing").between(closingMs, closingMs + 1);
    pipeline.send(List.of(closing, closing.shiftedBy(1)));

    pipeline.awaitAllResults();
    pipeline.awaitRecords(Topic.TRAFFIC, traffic.tables().size());
    await("the last chain")
        .until(() -> read("chains").stream().anyMatch(it -> it.contains("closing")));
    get("analytics").awaitCheckpoints(3);

    Pipeline.assertSame(
        pipeline.results(), new Oracle(20_000, SKEW_MS, 10_000).link(pipeline.expected()));
    assertThat(read("traffic")).containsExactlyInAnyOrderElementsOf(traffic.tables());
    // The oracle was given no chains, so it lacks their table.
    assertThat(FigureOracle.differences(figures, read("metrics")))
        .allMatch(it -> it.contains("chains_by_total_ms"));
    assertThat(
            pipeline.committed().messages(Topic.CHAINS, Chain.getDefaultInstance()).stream()
                .mapToLong(Chain::getHopsCount)
                .sum())
        .isEqualTo(pipeline.expected().stream().distinct().count());
    for (String host : alerted) {
      assertThat(posted).filteredOn(body -> body.contains(host)).hasSize(1);
    }
  }

  @Override
  public void close() throws IOException {
    webhook.stop(0);
    for (Job job : jobs.values()) {
      job.cancel();
    }
  }

  private List<String> read(String kind) {
    return topics.succeed("read", kind).out().lines().toList();
  }

  private List<String> arguments(String name) {
    List<String> arguments = new ArrayList<>();
    arguments.add(Installation.find().jobJar(name + "-job").toString());
    arguments.addAll(topics.arguments());
    arguments.addAll(List.of("--parallelism=1", "--checkpoint-interval=1s", "--idle-after=off"));
    if (name.equals("edge-detector")) {
      // Some sides are then written ahead of the markers, so that the assembler holds them.
      arguments.add("--clock-skew=" + SKEW_MS + "ms");
    } else if (name.equals("export")) {
      arguments.add(
          "--export=webhook=http://127.0.0.1:" + webhook.getAddress().getPort() + "#name=hook");
    } else if (name.equals("traffic")) {
      arguments.add("--network=" + network);
    }
    return arguments;
  }
}

package io.chainstitch.cli.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.options.Topic;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * One job that a release stopped in the middle of its input. The release's directory keeps the
 * input from before and after the stop, the savepoint, and what the release itself wrote from then
 * on.
 */
final class Upgrade implements AutoCloseable {
  /** In an order in which each one's input can come from those before it. */
  enum Subject {
    DETECTOR("edge-detector", List.of(Topic.CALLS), List.of(Topic.EDGES)),
    JOINS("edge-detector", List.of(Topic.CALLS, SPANS), List.of(Topic.EDGES)),
    ASSEMBLER("assembler", List.of(Topic.EDGES), List.of(Topic.RESULTS)),
    ANALYTICS(
        "analytics", List.of(Topic.EDGES), List.of(Topic.CHAINS, Topic.METRICS, Topic.ALERTS)),
    EXPORT("export", List.of(Topic.CHAINS, Topic.ALERTS), List.of()),
    TRAFFIC("traffic", List.of(Topic.SFLOW), List.of(Topic.TRAFFIC));

    final String job;
    final List<Topic> inputs;
    final List<Topic> outputs;

    Subject(String job, List<Topic> inputs, List<Topic> outputs) {
      this.job = job;
      this.inputs = inputs;
      this.outputs = outputs;
    }
  }

  /** Spans go to a topic of the pipeline that the detector has no other use for. */
  static final Topic SPANS = Topic.METRICS;

  /** What tells one exported chain's hop, or one alert's message, from another. */
  private static final Pattern EXPORTED =
      Pattern.compile("\"chainstitch\\.id\":\"[^\"]*\"|\"state\":\"[^\"]*\"");

  private final Release release;
  private final Subject subject;
  private final Pipeline pipeline;
  private final HttpServer receiver;
  private final List<String> received = new CopyOnWriteArrayList<>();
  private final List<Job> jobs = new ArrayList<>();

  Upgrade(Release release, Subject subject, Cluster cluster) throws IOException {
    this.release = release;
    this.subject = subject;
    String pipelineName = "release-" + release.version() + "-" + name();
    // The records keep their old stamps, by which the broker would soon delete them.
    new TestPipeline(cluster.bootstrapServers(), pipelineName)
        .succeed("topics", "--partitions=1", "--topic-config=retention.ms=-1");
    pipeline = new Pipeline(cluster, pipelineName, 1);
    pipeline.topics().succeed("rules", "put", release.file("incident-rules.yaml"));
    receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    receiver.createContext(
        "/",
        exchange -> {
          try (exchange) {
            String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            EXPORTED.matcher(body).results().map(MatchResult::group).forEach(received::add);
            exchange.sendResponseHeaders(202, -1);
          }
        });
    receiver.start();
  }

  static boolean isKeptBy(Release release) {
    return Files.exists(release.file("upgrades"));
  }

  String part() {
    return "upgrades/" + name();
  }

  Path savepoint() {
    return release.file(part() + "/savepoint");
  }

  Pipeline pipeline() {
    return pipeline;
  }

  /** Sends the input from "before" or "after" the stop, whose lines are a time and a value. */
  void send(String half) throws IOException {
    send(half, UnaryOperator.identity());
  }

  void send(String half, UnaryOperator<List<String>> share) throws IOException {
    for (Topic input : subject.inputs) {
      String topic = pipeline.topics().topic(input.suffix());
      for (String line :
          share.apply(release.lines(part() + "/" + input.suffix() + "-" + half + ".gz"))) {
        String[] fields = line.split(",");
        byte[] value = Base64.getDecoder().decode(fields[1]);
        pipeline
            .sender()
            .producer()
            .send(new ProducerRecord<>(topic, 0, Long.parseLong(fields[0]), null, value));
      }
    }
    pipeline.sender().flush();
  }

  Job start(Path checkout, boolean restored) {
    List<String> arguments = new ArrayList<>();
    if (restored) {
      arguments.addAll(List.of("-s", savepoint().toString()));
    }
    arguments.add(
        checkout.resolve("%1$s-job/target/%1$s-job.jar".formatted(subject.job)).toString());
    arguments.addAll(pipeline.topics().arguments());
    arguments.addAll(List.of("--parallelism=1", "--checkpoint-interval=500ms"));
    arguments.add("--idle-after=" + (restored ? "3s" : "off"));
    arguments.addAll(ownOptions());
    Job job = Job.submit(pipeline.cluster(), arguments);
    jobs.add(job);
    return job;
  }

  /** The job's output so far, but for the markers, whose number depends on timing. */
  List<String> written() {
    List<String> lines = new ArrayList<>(received);
    for (Topic output : subject.outputs) {
      pipeline.topics().succeed("read", output.suffix()).out().lines().forEach(lines::add);
    }
    lines.removeIf(line -> line.startsWith("{\"kind\":\"marker\""));
    return lines;
  }

  @Override
  public void close() throws IOException {
    try (pipeline) {
      for (Job job : jobs) {
        job.cancel();
      }
      receiver.stop(0);
    }
  }

  private String name() {
    return subject.name().toLowerCase();
  }

  private List<String> ownOptions() {
    String url = "http://127.0.0.1:" + receiver.getAddress().getPort();
    return switch (subject) {
      case JOINS ->
          List.of(
              "--source=calls=" + pipeline.topics().topic("calls"),
              "--source=zipkin=" + pipeline.topics().topic(SPANS.suffix()),
              "--merge-twins=5ms");
      case EXPORT ->
          List.of(
              "--export=zipkin=" + url + "#name=traces",
              "--export=webhook=" + url + "#name=pager&max-age=off");
      case TRAFFIC -> List.of("--network=" + release.file("network.yaml"));
      default -> List.of();
    };
  }
}

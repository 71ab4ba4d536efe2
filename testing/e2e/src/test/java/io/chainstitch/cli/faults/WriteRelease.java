package io.chainstitch.cli.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.chainstitch.cli.faults.Upgrade.Subject;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.TrafficOracle;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Adds a {@link Release}. No build runs it by itself: CONTRIBUTING.md says how. */
class WriteRelease {
  private static final long START_MS = 1_714_564_800_000L;

  /** The incident's alert is open after so many of its calls. */
  private static final int CALLS_BEFORE = 1050;

  /** More than it takes a job to fall idle and write all that it has. */
  private static final int CHECKPOINTS_TO_SETTLE = 30;

  private final Path checkout = Path.of(System.getProperty("checkout", ""));
  private final Release release = new Release(System.getProperty("release", ""));

  @Test
  @Timeout(1200)
  void write() throws Exception {
    assertThat(checkout.resolve("cli/target")).as("-Dcheckout, the release as built").exists();
    assertThat(release.file("")).as("-Drelease, a new version").doesNotExist();
    Files.createDirectories(release.file("whole"));
    for (String example : List.of("calls.csv", "incident.csv", "incident-rules.yaml")) {
      Files.copy(checkout.resolve("examples").resolve(example), release.file(example));
    }
    Files.writeString(release.file("network.yaml"), TrafficOracle.NETWORK);
    gzip(OfferedClassesIT.FILE, OfferedClassesIT.signatures(checkout));
    writeOutputOfFiles();
    writeFirstInputs();
    // Flink stores small state inside _metadata, under the name of an absolute path.
    try (Cluster cluster = new Cluster("state.backend.fs.memory-threshold: 0")) {
      cluster.start();
      for (Subject subject : Subject.values()) {
        try (Upgrade upgrade = new Upgrade(release, subject, cluster)) {
          writeUpgrade(upgrade, subject);
        }
      }
    }
  }

  private void writeOutputOfFiles() throws Exception {
    String script =
        """
        for format in jsonl csv table; do
          "$0" run --direct calls.csv --format $format --out whole/calls.$format
        done
        "$0" run --direct incident.csv --rules incident-rules.yaml --out whole/results.jsonl \
          --chains whole/chains.jsonl --metrics whole/metrics.jsonl --alerts whole/alerts.jsonl
        gzip -9n whole/{results,chains,metrics,alerts}.jsonl
        """;
    String launcher = checkout.resolve("bin/chainstitch").toAbsolutePath().toString();
    ProcessBuilder bash = new ProcessBuilder("bash", "-ec", script, launcher);
    assertThat(bash.directory(release.file("").toFile()).inheritIO().start().waitFor()).isZero();
  }

  private void writeFirstInputs() throws IOException {
    List<String> calls = new ArrayList<>();
    for (String row : Files.readAllLines(release.file("incident.csv")).stream().skip(1).toList()) {
      calls.add(line(call(row.split(",")) + "}"));
    }
    calls.add(line(call("closing", "closing", "closed", START_MS + 86_400_000, 0) + "}"));
    calls.add(line(call("closed", "closing", "closed", START_MS + 86_400_001, 0) + "}"));
    writeHalves("detector/calls", calls, CALLS_BEFORE);

    // Each callee's half comes ten records after its caller's, so some pairs straddle the stop.
    List<String> twins = new ArrayList<>();
    List<String> spans = new ArrayList<>();
    for (int i = 0; i < 250; i++) {
      if (i < 240) {
        twins.add(twin(i, "caller", 0));
        spans.add(span(i, false));
      }
      if (i >= 10) {
        twins.add(twin(i - 10, "callee", 1));
        spans.add(span(i - 10, true));
      }
    }
    writeHalves("joins/calls", twins, 320);
    writeHalves("joins/" + Upgrade.SPANS.suffix(), spans, 320);

    TrafficOracle traffic = new TrafficOracle(1);
    Stream<Long> times = IntStream.range(0, 100).mapToObj(at -> START_MS + 3_000L * at);
    writeHalves("traffic/sflow", times.map(ms -> line(ms, traffic.datagram(ms))).toList(), 80);
  }

  private void writeUpgrade(Upgrade upgrade, Subject subject) throws IOException {
    Job first = upgrade.start(checkout, false);
    // Each of the joins passes time on only from its second step.
    int parts = subject == Subject.JOINS ? 4 : 1;
    for (int part = 0; part < parts; part++) {
      int at = part;
      upgrade.send(
          "before", all -> all.subList(all.size() * at / parts, all.size() * (at + 1) / parts));
      first.awaitCheckpoints(CHECKPOINTS_TO_SETTLE);
    }
    Patience.await("output").failFast(first::checkAlive).until(() -> !upgrade.written().isEmpty());
    first.awaitCheckpoints(CHECKPOINTS_TO_SETTLE);
    Files.move(first.stop(), upgrade.savepoint());
    List<String> before = upgrade.written();
    List<Integer> counts = subject.outputs.stream().map(it -> values(upgrade, it).size()).toList();

    upgrade.send("after");
    upgrade.start(checkout, true).awaitCheckpoints(CHECKPOINTS_TO_SETTLE);
    Multiset<String> after = HashMultiset.create(upgrade.written());
    before.forEach(after::remove);
    assertThat(after).as("what the %s wrote after its stop", subject).isNotEmpty();
    gzip(upgrade.part() + "/written.gz", after.stream().sorted().toList());

    for (Subject next : Subject.values()) {
      for (Topic topic : next.inputs) {
        int output = subject.outputs.indexOf(topic);
        if (output >= 0 && subject != Subject.JOINS && next != Subject.JOINS) {
          String name = next.name().toLowerCase() + "/" + topic.suffix();
          writeHalves(name, values(upgrade, topic), counts.get(output));
        }
      }
    }
  }

  private static List<String> values(Upgrade upgrade, Topic topic) {
    return upgrade.pipeline().committed().values(topic).stream()
        .map(value -> line(START_MS, value))
        .toList();
  }

  private static String twin(int number, String seenAt, int insetMs) {
    long startMs = START_MS + 900L * number + 10 + insetMs;
    String call = call(seenAt + number, "shop", "stock", startMs, 20 - 2 * insetMs);
    return line(call + ",\"seen_at\":\"" + seenAt + "\"}");
  }

  private static String span(int number, boolean server) {
    String client = "c%015x".formatted(number);
    ObjectNode span = new ObjectMapper().createObjectNode();
    span.put("traceId", client).put("name", "buy").put("kind", server ? "SERVER" : "CLIENT");
    span.put("id", server ? client.replaceFirst("c", "e") : client);
    span.put("timestamp", (START_MS + 900L * number + (server ? 1 : 0)) * 1000);
    span.put("duration", server ? 48_000 : 50_000);
    span.putObject("localEndpoint").put("serviceName", server ? "shop" : "web");
    return line("[" + (server ? span.put("parentId", client) : span) + "]");
  }

  /** A JSON object that is still open. */
  private static String call(Object... fields) {
    return "{\"id\":\"%s\",\"src_ip\":\"%s\",\"dst_ip\":\"%s\",\"start_at_ms\":%s,\"latency_msec\":%s"
        .formatted(fields);
  }

  private static String line(String json) {
    return line(START_MS, json.getBytes(UTF_8));
  }

  private static String line(long timeMs, byte[] value) {
    return timeMs + "," + Base64.getEncoder().encodeToString(value);
  }

  private void writeHalves(String name, List<String> lines, int before) throws IOException {
    gzip("upgrades/" + name + "-before.gz", lines.subList(0, before));
    gzip("upgrades/" + name + "-after.gz", lines.subList(before, lines.size()));
  }

  private void gzip(String name, Collection<String> lines) throws IOException {
    Files.createDirectories(release.file(name).getParent());
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(release.file(name)))) {
      out.write(String.join("\n", lines).getBytes(UTF_8));
    }
  }
}

package io.chainstitch.cli.rules;

import static io.chainstitch.oracle.Row.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.Message;
import io.chainstitch.analytics.AnalyticsJob;
import io.chainstitch.analytics.DirectAnalytics;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.call.Call;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.Rule;
import io.chainstitch.local.LiveJobs;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The detector and the analytics job as they run in production, on a real broker and RocksDB. */
@Tag("long")
class LiveAnalyticsIT {
  private static final FigureOracle ORACLE = new FigureOracle(7_000, 4, 30_000, 2_000);

  /** A border of both kinds of window. */
  private static final long BEGIN_MS = 210_000L * 8_000_000;

  private final TestPipeline pipeline = TestPipeline.create(3);
  @TempDir private Path directory;
  private LiveJobs jobs;
  private JobID analytics;

  @BeforeEach
  void startDetector() throws Exception {
    jobs = new LiveJobs(directory, 4);
    jobs.start(EdgeDetectorJob::define, arguments(1), null);
  }

  @AfterEach
  void stopJobs() throws Exception {
    jobs.close();
  }

  @Test
  void figuresEqualTheOracleAndAlertsTheDirectModeAcrossACrashAndARescale() throws Exception {
    Path rules =
        put(
            """
            - {name: hosts, watch: 10.0.0.0/30, figure: p95_ms, thresholds: {info: 1s, warning: 3s}}
            - {name: links, watch: all -> all, figure: avg_ms, thresholds: {warning: 2x}, windows: 2}
            """);
    List<Row> rows = new ArrayList<>(steady(0, 330, "idle", 1));
    rows.addAll(RandomRows.awkward(new Random(1), 4_000, 6, BEGIN_MS, 200_000, 2_000));
    rows.sort(Comparator.comparingLong(Row::start));
    long endMs = BEGIN_MS + 210_000;

    startAnalytics(2, null);
    pipeline.send(rows.subList(0, 2_000));
    awaitLines("alerts", lines -> !lines.isEmpty());
    pipeline.send(rows.subList(2_000, 3_000));
    startAnalytics(3, jobs.cancel(analytics));
    pipeline.send(rows.subList(3_000, rows.size()));

    List<List<Row>> chains = new ArrayList<>();
    List<String> alerts = new ArrayList<>();
    runDirect(rows, rules, chains, alerts);
    List<String> figures = until(endMs, ORACLE.figures(rows, chains));
    assertThat(until(endMs, alerts)).hasSizeGreaterThan(50).anyMatch(a -> a.contains("baseline"));
    awaitLines("metrics", lines -> until(endMs, lines).size() >= figures.size());
    awaitLines("alerts", lines -> until(endMs, lines).size() >= until(endMs, alerts).size());
    assertThat(FigureOracle.differences(figures, until(endMs, read("metrics")))).isEmpty();
    assertThat(until(endMs, read("alerts")))
        .containsExactlyInAnyOrderElementsOf(until(endMs, alerts));
  }

  @Test
  void rulesChangeWhileTheJobRunsAndSurviveASavepoint() throws Exception {
    String slow = "{name: slow, watch: db, figure: max_ms, thresholds: {warning: 100}}";
    put(slow);
    put("{name: garbage, figure: rejects, thresholds: {info: 1}}");
    put("{name: late, figure: late_calls, thresholds: {info: 0}}");
    pipeline.send(steady(0, 30, "db", 400));
    startAnalytics(1, null);
    awaitTurn("slow started warning");
    assertThat(alerts().get(0).getWindowStartMs()).as("the first window").isEqualTo(BEGIN_MS);

    write("rules", "slow", "thresholds: nonsense");
    startAnalytics(2, jobs.stop(analytics));
    pipeline.send(List.of(call("old").between(BEGIN_MS, BEGIN_MS + 1)));
    awaitTurn("late started info");
    pipeline.succeed("rules", "delete", "late");
    awaitTurn("late ended rule_deleted");

    put(slow.replace("warning", "critical"));
    write("calls", "a", "{garbage");
    write("calls", "b", "{more garbage");
    awaitTurn("garbage started info");
    pipeline.send(steady(30, 60, "db", 400));
    pipeline.send(steady(60, 90, "web", 400));
    awaitTurn("slow ended silent");
    awaitTurn("garbage ended recovered");

    assertThat(turns()).hasSize(7);
    assertThat(turns().stream().filter(turn -> turn.startsWith("slow")))
        .containsExactly("slow started warning", "slow changed critical", "slow ended silent");
  }

  /** Ten calls a second to one host, between these seconds. */
  private static List<Row> steady(long fromSecond, long toSecond, String host, long latencyMs) {
    return LongStream.range(fromSecond * 10, toSecond * 10)
        .mapToObj(
            n ->
                call("s" + n)
                    .from("user")
                    .to(host)
                    .between(0, latencyMs)
                    .shiftedBy(BEGIN_MS + n * 100))
        .toList();
  }

  private static void runDirect(
      List<Row> rows, Path rules, List<List<Row>> chains, List<String> alerts) {
    Rule rule = new Rule(ORACLE.maxLatency(), 0, Rule.DEFAULT_MAX_LINKS);
    DirectAnalytics direct =
        new DirectAnalytics(
            rule,
            new FigureSettings(ORACLE.window(), ORACLE.top(), ORACLE.topWindow()),
            RulesCommand.read(rules),
            chain -> {
              if (!chain.getFlagsList().contains(Chain.Flag.OWN)) {
                chains.add(rowsOf(chain));
              }
            },
            figure -> {},
            alert -> alerts.add(json(alert)));
    List<Call> calls =
        rows.stream()
            .map(it -> Call.of(it.id(), it.src(), it.dst(), it.start(), it.latency(), it.end()))
            .toList();
    DirectLinker.linkAll(rule, calls).forEach(direct::add);
    direct.finish();
  }

  private static List<Row> rowsOf(Chain chain) {
    return chain.getHopsList().stream()
        .map(
            hop ->
                call(hop.getId())
                    .from(hop.getSrcIp())
                    .to(hop.getDstIp())
                    .between(hop.getStartAtMs(), hop.getStartAtMs() + hop.getLatencyMsec()))
        .toList();
  }

  private static String json(Message message) {
    return new String(ProtoJson.toJson(message), UTF_8);
  }

  private static List<String> until(long endMs, List<String> lines) {
    return lines.stream().filter(line -> windowEndMs(line) <= endMs).toList();
  }

  private static long windowEndMs(String line) {
    return Long.parseLong(line.replaceFirst("^.*?\"window_end_ms\":(\\d+).*$", "$1"));
  }

  private void startAnalytics(int parallelism, Path from) throws Exception {
    analytics = jobs.start(AnalyticsJob::define, arguments(parallelism), from);
  }

  private List<String> arguments(int parallelism) {
    Stream<String> own =
        Stream.of(
            "--parallelism=" + parallelism,
            "--key-groups=8",
            "--checkpoint-interval=500ms",
            "--idle-after=off",
            "--max-disorder=1s",
            "--max-latency=2s",
            "--top=4",
            "--top-window=30s");
    return Stream.concat(pipeline.arguments().stream(), own).toList();
  }

  private Path put(String yaml) throws Exception {
    Path file = Files.writeString(directory.resolve("rules.yaml"), yaml);
    pipeline.succeed("rules", "put", file);
    return file;
  }

  private void write(String topic, String key, String value) {
    try (var producer = pipeline.producer(Map.of())) {
      producer.send(
          new ProducerRecord<>(pipeline.topic(topic), key.getBytes(UTF_8), value.getBytes(UTF_8)));
    }
  }

  private List<String> read(String topic) {
    return pipeline.succeed("read", topic).out().lines().toList();
  }

  private List<Alert> alerts() throws Exception {
    List<Alert> alerts = new ArrayList<>();
    for (String line : read("alerts")) {
      alerts.add(ProtoJson.decode(line.getBytes(UTF_8), Alert.getDefaultInstance()));
    }
    return alerts;
  }

  private List<String> turns() throws Exception {
    return alerts().stream()
        .map(
            it ->
                it.getRule()
                    + " "
                    + it.getState()
                    + " "
                    + (it.hasReason() ? it.getReason() : it.getLevel()))
        .toList();
  }

  private void awaitTurn(String turn) {
    awaitWhileRunning(() -> assertThat(turns()).contains(turn));
  }

  private void awaitLines(String topic, Predicate<List<String>> enough) {
    awaitWhileRunning(() -> assertThat(enough.test(read(topic))).as("enough " + topic).isTrue());
  }

  private void awaitWhileRunning(ThrowingRunnable assertion) {
    await()
        .atMost(Duration.ofSeconds(90))
        .pollInterval(Duration.ofMillis(250))
        .untilAsserted(
            () -> {
              jobs.checkRunning(analytics);
              assertion.run();
            });
  }
}

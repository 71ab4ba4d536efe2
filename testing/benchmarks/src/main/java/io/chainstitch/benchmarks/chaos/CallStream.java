package io.chainstitch.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.oracle.DetailedRow;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Sends the script's calls in four forms, at the pace of the clock but from a past date. */
final class CallStream {
  static final String CLUE_KEY = "--clue-key=the-same-for-every-reader";

  // The waits are short, so that the time to recover is not lost among them.
  static final List<String> RULE_OPTIONS =
      List.of("--max-latency=1s", "--merge-twins=2ms", "--span-skew=1s", CLUE_KEY);
  static final List<String> FIGURE_OPTIONS = List.of("--window=2s", "--top-window=10s");
  static final Oracle LINKS = new Oracle(1_000, 0, 10_000);
  static final FigureOracle FIGURES = new FigureOracle(2_000, 10, 10_000, 1_000);

  /** The calls that end the stream come this late, and are no part of the comparison. */
  static final long CLOSING_MS = Script.START_MS + TimeUnit.DAYS.toMillis(30);

  private static final int CLOSING_CALLS = 40 * CallsTopic.PARTITIONS;
  private static final long PAUSE_NANOS = 50_000_000;
  private static final String RECORD =
      """
      {"id":"%s","src_ip":"%s","dst_ip":"%s","start_at_ms":%d,"end_at_ms":%d,\
      "seen_at":"%s","values":["%d"]}""";
  private static final String SPAN =
      """
      [{"traceId":"%016x","id":"%s",%s,"name":"work","timestamp":%d,"duration":%d,\
      "localEndpoint":{"serviceName":"%s"}}]""";

  private enum Form {
    RECORD,
    TWINS,
    SPANS,
    PACKETS
  }

  private final Script script;
  private final Feed records;
  private final Feed spans;
  private final Capture capture;
  private final long beganNanos = System.nanoTime();
  private final List<DetailedRow> sent = new ArrayList<>();
  private final CompletableFuture<Void> sending;
  private volatile boolean forges;
  private volatile boolean stopped;

  CallStream(Script script, CallsTopic records, CallsTopic spans, Capture capture) {
    this.script = script;
    this.records = new Feed(records, new ArrayList<>());
    this.spans = new Feed(spans, new ArrayList<>());
    this.capture = capture;
    sending = CompletableFuture.runAsync(this::play, task -> new Thread(task).start());
  }

  /** The event time of the calls that end now. */
  long nowMs() {
    return Script.START_MS + (System.nanoTime() - beganNanos) / 1_000_000;
  }

  /** From now on the ailing host also gets slow calls that the audit is not told of. */
  void forge() {
    forges = true;
  }

  /**
   * Ends the stream, and returns its calls. Two bursts of far later calls follow them: the first
   * closes every window and chain, and the second brings the first out, to show that it has.
   */
  List<DetailedRow> end() throws Exception {
    stopped = true;
    sending.join();
    for (long startMs : List.of(CLOSING_MS, CLOSING_MS + TimeUnit.MINUTES.toMillis(10))) {
      for (int i = 0; i < CLOSING_CALLS; i++) {
        Row call = Row.call("%016x".formatted(startMs + i)).between(startMs + i, startMs + i + 1);
        send(Form.RECORD, call.from("10.9.4.9").to("10.9.4.1"), i + 1);
        send(Form.SPANS, call.from("10.9.4.9").to("10.9.4.2"), i + 1);
        send(Form.PACKETS, call.from("10.9.4.9").to("10.9.4.3"), i + 1);
      }
    }
    records.topic().flush();
    spans.topic().flush();
    return sent;
  }

  /** Writes all that was sent into files, and returns them as the arguments of {@code run}. */
  List<String> saveIn(Path directory) throws IOException {
    Path packets = directory.resolve("packets.pcap");
    try (OutputStream out = Files.newOutputStream(packets)) {
      capture.writeTo(out);
    }
    return List.of(
        "calls=" + Files.write(directory.resolve("records.jsonl"), records.lines()),
        "zipkin=" + Files.write(directory.resolve("spans.jsonl"), spans.lines()),
        "pcap=" + packets);
  }

  private void play() {
    while (!stopped) {
      script.play(this::sendAtItsEnd);
    }
  }

  private void sendAtItsEnd(Row call, long request) {
    while (nowMs() < call.end()) {
      LockSupport.parkNanos(PAUSE_NANOS);
    }
    // A link keeps to one form, or two of its calls might pass for twins.
    int link = (call.src() + call.dst()).hashCode();
    sent.add(send(Form.values()[Math.floorMod(link, Form.values().length)], call, request));
    if (forges && call.dst().equals(Script.AILING)) {
      Row forged = Row.call("forged").from("10.9.0.3").to(Script.AILING);
      records.sendUntold(json(forged.between(call.end() - Script.SLOW_MS, call.end()), "", 0));
    }
  }

  /** Returns the call as it should come out. */
  private DetailedRow send(Form form, Row call, long request) {
    Row atCallee = call.latency() < 2 ? call : call.between(call.start() + 1, call.end() - 1);
    if (form == Form.PACKETS) {
      return capture.add(call, request);
    } else if (form == Form.SPANS) {
      String client = HexFormat.of().toHexDigits(~HexFormat.fromHexDigitsToLong(call.id()));
      String under = "\"kind\":\"SERVER\",\"parentId\":\"" + client + "\"";
      spans.send(span(request, call.id(), under, atCallee, call.dst()));
      spans.send(span(request, client, "\"kind\":\"CLIENT\"", call, call.src()));
      return new DetailedRow(call, call.dst(), "work", "", "false");
    } else if (form == Form.TWINS) {
      records.send(json(atCallee, "callee", request));
    }
    records.send(json(call, "caller", request));
    return DetailedRow.of(call);
  }

  private static String json(Row it, String seenAt, long request) {
    return RECORD.formatted(it.id(), it.src(), it.dst(), it.start(), it.end(), seenAt, request);
  }

  private static String span(long trace, String id, String kind, Row timed, String service) {
    return SPAN.formatted(
        trace, id, kind, timed.start() * 1_000, timed.latency() * 1_000 + 1, service);
  }

  /** A topic, and the messages that it was sent. */
  private record Feed(CallsTopic topic, List<String> lines) {
    void send(String message) {
      lines.add(message);
      sendUntold(message);
    }

    void sendUntold(String message) {
      topic.send(message.getBytes(UTF_8), System.currentTimeMillis());
    }
  }
}

package io.chainstitch.simulation;

import static io.chainstitch.oracle.Row.call;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * The senders of calls. They keep the promises that the docs ask of them and no others: the
 * disorder, the longest harmless burst of a wrong clock, and no old calls after a flush.
 */
final class Feed {
  private static final long START_MS = Instant.parse("2020-01-01T00:00:00Z").toEpochMilli();
  private static final int HARMLESS_BURST = 3_071;
  private static final int UNKNOWN_FIELD = 15;
  private static final String RUSH = "rush";

  /** Each must get a result. */
  final List<Row> calls = new ArrayList<>();

  /** Each must go to the late topic. */
  final List<Row> stale = new ArrayList<>();

  int rejects;

  private final World world;
  private final Setup setup;
  private final UnknownFieldSet padding;
  private final int hosts;
  private final Deque<Row> unsent = new ArrayDeque<>();
  private final Map<Log, List<Long>> trueTimes = new IdentityHashMap<>();
  private List<Log> shares = List.of();
  private int burstsOneIn;
  private int burstAllowance = HARMLESS_BURST;
  private long trueMs = START_MS;
  private long nextStretchMs = START_MS;
  private long lastWrongMs;

  Feed(World world, Setup setup, int hosts, int paddingBytes) {
    this.world = world;
    this.setup = setup;
    this.hosts = hosts;
    ByteString filler = ByteString.copyFrom(new byte[paddingBytes]);
    padding =
        UnknownFieldSet.newBuilder()
            .addField(
                UNKNOWN_FIELD,
                UnknownFieldSet.Field.newBuilder().addLengthDelimited(filler).build())
            .build();
  }

  /** Prepares calls that start after all earlier ones have ended. A log may have several shares. */
  void beginStretch(int count, int msPerCall, List<Log> shares) {
    this.shares = shares;
    burstsOneIn = world.oneIn(2) ? count / 2 : Integer.MAX_VALUE;
    long fromMs = nextStretchMs + (world.oneIn(4) ? world.between(0, 600_000) : 0);
    List<Row> rows =
        RandomRows.awkward(
            world.random, count, hosts, fromMs, count * msPerCall, setup.maxLatencyMs());
    for (int rushes = world.anyOf(List.of(0, 0, 1, 2)); rushes > 0; rushes--) {
      rows.addAll(rush(fromMs + world.between(0, count * msPerCall), RUSH + rushes));
    }
    unsent.addAll(
        RandomRows.disordered(
            world.random, rows, world.oneIn(2) ? Row::start : Row::end, setup.disorderMs()));
    nextStretchMs = rows.stream().mapToLong(Row::end).max().orElseThrow() + 2_000;
  }

  /** A flush may have passed the wrong calls too, so the next stretch must start after them. */
  void skipWrongCalls() {
    nextStretchMs = Math.max(nextStretchMs, lastWrongMs + 2_000);
  }

  boolean hasMore() {
    return !unsent.isEmpty();
  }

  /** A rush comes on top: calls that trickled in for minutes would pass for a stopped clock. */
  void send(int most) {
    for (int sent = 0; sent < most && hasMore(); ) {
      Log log = world.anyOf(shares);
      Row row = unsent.remove();
      sent += row.id().startsWith(RUSH) ? 0 : 1;
      trueMs = Math.max(trueMs, row.start());
      if (world.oneIn(burstsOneIn)) {
        sendBurst(log);
      }
      calls.add(row);
      append(log, encode(row));
    }
  }

  /** A late call if the frontier is sure to make it one, or else a reject. */
  void sendJunk(Log log, boolean late, long frontierMs) {
    if (late && frontierMs > START_MS - 3_600_000) {
      Row row = call("stale" + stale.size()).between(stale.size(), stale.size() + 1);
      stale.add(row);
      append(log, encode(row));
    } else {
      append(log, ("\u007fjunk" + rejects++).getBytes(UTF_8));
    }
  }

  /** The greatest start of a punctual call when this offset was written. */
  long trueTimeAt(Log log, int offset) {
    return trueTimes.get(log).get(offset);
  }

  void cut(Log log, int newEnd) {
    trueTimes.getOrDefault(log, new ArrayList<>()).subList(newEnd, log.end()).clear();
    log.cut(newEnd);
  }

  /** Calls that make one or two of the hosts hot for a few seconds. */
  private List<Row> rush(long fromMs, String name) {
    int seconds = world.between(1, 3);
    return RandomRows.awkward(
            world.random,
            60 * seconds,
            world.between(1, 2),
            fromMs,
            1_000 * seconds,
            setup.maxLatencyMs())
        .stream()
        .map(it -> new Row(name + it.id(), it.src(), it.dst(), it.start(), it.latency(), it.end()))
        .toList();
  }

  private void sendBurst(Log log) {
    int length = world.oneIn(12) ? world.between(1_000, HARMLESS_BURST) : world.between(1, 60);
    length = Math.min(length, burstAllowance);
    burstAllowance -= length;
    long aheadMs = setup.disorderMs() + 3L * setup.maxLatencyMs() + 5_000;
    aheadMs += world.oneIn(3) ? 3_000_000 : 0;
    for (int i = 0; i < length; i++) {
      Row wrong =
          call("wrong" + calls.size())
              .from(world.random.nextInt(hosts) + (length > 60 ? hosts : 0))
              .to(world.random.nextInt(hosts))
              .between(trueMs + i, trueMs + i + 5)
              .shiftedBy(aheadMs);
      lastWrongMs = Math.max(lastWrongMs, wrong.end());
      calls.add(wrong);
      append(log, encode(wrong));
    }
  }

  private void append(Log log, byte[] value) {
    log.append(value, world.nowMs, true);
    trueTimes.computeIfAbsent(log, first -> new ArrayList<>()).add(trueMs);
  }

  private byte[] encode(Row row) {
    Wire.Call.Builder call =
        Wire.Call.newBuilder().setId(row.id()).setSrcIp(row.src()).setDstIp(row.dst());
    call.setStartAtMs(row.start()).setLatencyMsec(row.latency()).setEndAtMs(row.end());
    // Protobuf leaves a latency of 0 out, and the detector would derive another from the end.
    return row.latency() == 0 && row.end() != row.start()
        ? ProtoJson.toJson(call.build())
        : call.setUnknownFields(padding).build().toByteArray();
  }
}

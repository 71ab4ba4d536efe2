package io.chainstitch.page;

import io.chainstitch.analytics.figures.Outcome;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Services;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What each host was asked to do, for calls that have details. As in {@link Windows}, a first pass
 * ranks and a second adds up: those that failed come first, then those with the slowest call.
 */
final class OperationTotals implements AutoCloseable {
  static final int MOST = 2_000;

  private static final int MAX_PENDING = 20_000;
  private static final long FAILED_SCORE = 1L << 60;

  private record Key(String host, String service, String operation) implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
        Comparator.comparing(Key::host).thenComparing(Key::service).thenComparing(Key::operation);

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  /** Of the calls, {@code judged} say whether they failed. data.js names these again. */
  private record Sums(long calls, long judged, long errors, long totalMs, long selfMs, long maxMs) {
    static final Sums NONE = new Sums(0, 0, 0, 0, 0, 0);

    static Sums read(ByteReader in) {
      return new Sums(
          in.readVarLong(),
          in.readVarLong(),
          in.readVarLong(),
          in.readVarLong(),
          in.readVarLong(),
          in.readVarLong());
    }

    Sums plus(Sums other) {
      return new Sums(
          calls + other.calls,
          judged + other.judged,
          errors + other.errors,
          totalMs + other.totalMs,
          selfMs + other.selfMs,
          Math.max(maxMs, other.maxMs));
    }

    long[] values() {
      return new long[] {calls, judged, errors, totalMs, selfMs, maxMs};
    }
  }

  private final Leaders<Key> leaders = new Leaders<>(MOST);
  private final Map<Key, Sums> pending = new HashMap<>();
  private final Spool spool = new Spool();
  private Sums all = Sums.NONE;

  void add(Chain chain) {
    for (Hop hop : chain.getHopsList()) {
      Outcome outcome = Outcome.of(hop.hasError(), hop.getError(), hop.getStatus());
      boolean judged = outcome != Outcome.UNKNOWN;
      if (judged || hop.hasDstService() || hop.hasDstPort() || hop.hasOperation()) {
        pending.merge(
            new Key(Services.calleeHost(hop), PageSubject.service(hop), hop.getOperation()),
            new Sums(
                1,
                judged ? 1 : 0,
                outcome == Outcome.FAILED ? 1 : 0,
                hop.getLatencyMsec(),
                hop.getSelfMs(),
                hop.getLatencyMsec()),
            Sums::plus);
      }
    }
    if (pending.size() > MAX_PENDING) {
      putAside();
    }
  }

  void writeTo(PageData data) throws IOException {
    putAside();
    Map<Key, Sums> kept = new LinkedHashMap<>();
    leaders.keys().forEach(key -> kept.put(key, Sums.NONE));
    spool.forEach(
        in -> {
          Key key = new Key(in.readString(), in.readString(), in.readString());
          Sums sums = Sums.read(in);
          kept.computeIfPresent(key, (unused, before) -> before.plus(sums));
        });
    data.field("operation_totals", json -> json.writeArray(all.values(), 0, all.values().length));
    data.rows(
        Section.OPERATIONS,
        kept.entrySet(),
        (row, json) -> {
          long[] values = row.getValue().values();
          json.writeStartArray();
          json.writeString(row.getKey().host());
          json.writeString(row.getKey().service());
          json.writeString(row.getKey().operation());
          json.writeArray(values, 0, values.length);
          json.writeEndArray();
        });
  }

  @Override
  public void close() {
    spool.close();
  }

  private void putAside() {
    pending.forEach(
        (key, sums) -> {
          all = all.plus(sums);
          leaders.offer(key, sums.errors() > 0 ? FAILED_SCORE : sums.maxMs());
          spool.add(out -> write(key, sums, out));
        });
    pending.clear();
  }

  private static void write(Key key, Sums sums, ByteWriter out) {
    out.writeString(key.host()).writeString(key.service()).writeString(key.operation());
    for (long value : sums.values()) {
      out.writeVarLong(value);
    }
  }
}

package io.chainstitch.page;

import com.fasterxml.jackson.core.JsonGenerator;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Outcome;
import java.io.IOException;

/** What hops add up to. Of the calls, {@code judged} say whether they failed. */
record Sums(long calls, long judged, long errors, long totalMs, long selfMs, long maxMs) {
  static final Sums NONE = new Sums(0, 0, 0, 0, 0, 0);

  static Sums of(Outcome outcome, long latencyMs, long selfMs) {
    int judged = outcome == Outcome.UNKNOWN ? 0 : 1;
    return new Sums(1, judged, outcome == Outcome.FAILED ? 1 : 0, latencyMs, selfMs, latencyMs);
  }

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

  void write(ByteWriter out) {
    for (long value : values()) {
      out.writeVarLong(value);
    }
  }

  /** Writes an array in the order of the components, which data.js names again. */
  void write(JsonGenerator json) throws IOException {
    long[] values = values();
    json.writeArray(values, 0, values.length);
  }

  private long[] values() {
    return new long[] {calls, judged, errors, totalMs, selfMs, maxMs};
  }
}

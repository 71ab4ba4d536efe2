package io.chainstitch.page;

import static com.google.common.math.LongMath.saturatedAdd;

import com.fasterxml.jackson.core.JsonGenerator;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;

/**
 * What any number of windows add up to.
 *
 * <p>Percentiles cannot be added or averaged, so each is that of the window where it was highest,
 * and the page says so. Hops and self time come from the chains, the rest from the figures.
 */
record Totals(
    long calls,
    long totalMs,
    long maxMs,
    long worstP50Ms,
    long worstP95Ms,
    long worstP99Ms,
    long overlongCalls,
    long hops,
    long selfMs,
    long judged,
    long errors) {
  static final Totals NONE = new Totals(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

  static Totals of(Figure window) {
    return new Totals(
        window.getCalls(),
        Math.round(window.getAvgMs() * (double) window.getCalls()),
        window.getMaxMs(),
        window.getP50Ms(),
        window.getP95Ms(),
        window.getP99Ms(),
        window.getOverlongCalls(),
        0,
        0,
        window.hasErrors() ? window.getCalls() : 0,
        window.getErrors());
  }

  /** Of calls that no figure counts. Their percentiles are unknown, and stay 0. */
  static Totals ofCalls(Sums sums) {
    long judged = sums.judged() > 0 ? sums.calls() : 0;
    return new Totals(
        sums.calls(), sums.totalMs(), sums.maxMs(), 0, 0, 0, 0, 0, 0, judged, sums.errors());
  }

  static Totals ofHops(long hops, long selfMs) {
    return new Totals(0, 0, 0, 0, 0, 0, 0, hops, selfMs, 0, 0);
  }

  static Totals read(ByteReader in) {
    return new Totals(
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong(),
        in.readVarLong());
  }

  Totals plus(Totals other) {
    return new Totals(
        saturatedAdd(calls, other.calls),
        saturatedAdd(totalMs, other.totalMs),
        Math.max(maxMs, other.maxMs),
        Math.max(worstP50Ms, other.worstP50Ms),
        Math.max(worstP95Ms, other.worstP95Ms),
        Math.max(worstP99Ms, other.worstP99Ms),
        saturatedAdd(overlongCalls, other.overlongCalls),
        saturatedAdd(hops, other.hops),
        saturatedAdd(selfMs, other.selfMs),
        saturatedAdd(judged, other.judged),
        saturatedAdd(errors, other.errors));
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
    return new long[] {
      calls,
      totalMs,
      maxMs,
      worstP50Ms,
      worstP95Ms,
      worstP99Ms,
      overlongCalls,
      hops,
      selfMs,
      judged,
      errors
    };
  }
}

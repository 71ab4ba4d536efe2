package io.chainstitch.benchmarks.rig;

import io.chainstitch.call.Call;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire.LinkedCall;

/** Calls as the oracle takes them. */
public final class Rows {
  private Rows() {}

  /** The addresses are interned, since millions of rows are kept. */
  public static Row of(Call c) {
    return new Row(
        c.id(), c.srcIp().intern(), c.dstIp().intern(), c.startMs(), c.latencyMs(), c.endMs());
  }

  public static Row of(LinkedCall c) {
    return new Row(
        c.getId(),
        c.getSrcIp(),
        c.getDstIp(),
        c.getStartAtMs(),
        c.getLatencyMsec(),
        c.getEndAtMs());
  }
}

package io.chainstitch.page;

import io.chainstitch.call.Outcome;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;

/** Adds up hops by their visit and the step in which they ended, and passes the sums on. */
final class HopSums {
  private static final int MAX_PENDING = 20_000;

  /** It may be given several sums of one visit and step. */
  interface Sink {
    void add(Visit visit, long timeMs, Sums sums);
  }

  private record Cell(Visit visit, long timeMs) {}

  private final Map<Cell, Sums> pending = new HashMap<>();
  private final Sink sink;

  HopSums(Sink sink) {
    this.sink = sink;
  }

  void add(Chain chain, long stepMs) {
    Iterator<Visit> visits = Visit.of(chain).iterator();
    for (Hop hop : chain.getHopsList()) {
      long endMs = hop.getStartAtMs() + hop.getLatencyMsec();
      add(
          visits.next(),
          endMs - Math.floorMod(endMs, stepMs),
          Sums.of(Outcome.of(hop), hop.getLatencyMsec(), hop.getSelfMs()));
    }
  }

  void add(Visit visit, long timeMs, Sums sums) {
    pending.merge(new Cell(visit, timeMs), sums, Sums::plus);
    if (pending.size() > MAX_PENDING) {
      flush();
    }
  }

  void flush() {
    copyTo(sink);
    pending.clear();
  }

  /** Shows what has not been passed on yet. */
  void copyTo(Sink reader) {
    pending.forEach((cell, sums) -> reader.add(cell.visit(), cell.timeMs(), sums));
  }
}

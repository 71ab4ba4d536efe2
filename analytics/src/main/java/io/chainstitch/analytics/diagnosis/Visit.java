package io.chainstitch.analytics.diagnosis;

import io.chainstitch.analytics.figures.Outcome;
import io.chainstitch.call.Addresses;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.time.TimeRange;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** A hop, with what its chain tells about it. */
final class Visit {
  final Hop hop;
  final boolean failed;
  private boolean childFailed;

  private Visit(Hop hop) {
    this.hop = hop;
    failed = Outcome.of(hop.hasError(), hop.getError(), hop.getStatus()) == Outcome.FAILED;
  }

  /** Children are found by depth, since different calls may share an id. */
  static List<Visit> allOf(Chain chain) {
    List<Visit> visits = new ArrayList<>(chain.getHopsCount());
    Deque<Visit> ancestors = new ArrayDeque<>();
    for (Hop hop : chain.getHopsList()) {
      while (!ancestors.isEmpty() && ancestors.element().hop.getDepth() >= hop.getDepth()) {
        ancestors.pop();
      }
      Visit visit = new Visit(hop);
      if (!ancestors.isEmpty()) {
        ancestors.element().childFailed |= visit.failed;
      }
      ancestors.push(visit);
      visits.add(visit);
    }
    return visits;
  }

  String host() {
    return hop.hasDstHost() ? hop.getDstHost() : Addresses.canonical(hop.getDstIp());
  }

  String caller() {
    return hop.hasSrcHost() ? hop.getSrcHost() : Addresses.canonical(hop.getSrcIp());
  }

  long endMs() {
    return hop.getStartAtMs() + hop.getLatencyMsec();
  }

  boolean failedByItself() {
    return failed && !childFailed;
  }

  boolean isIn(TimeRange period) {
    return period.contains(endMs());
  }

  /** A call that outlasts the period is neither in it nor outside it. */
  boolean isOutside(TimeRange period) {
    return endMs() < period.fromMs() || hop.getStartAtMs() >= period.toMs();
  }
}

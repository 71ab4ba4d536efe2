package io.chainstitch.analytics.diagnosis;

import io.chainstitch.call.Outcome;
import io.chainstitch.call.Services;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.time.TimeRange;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A hop, with what its chain tells about it. */
final class Visit {
  final Hop hop;
  final boolean failed;
  final String machine;

  /** What served it: the machine at a port, unless that host is itself a service. */
  final String host;

  /** What served its parent. Of a root, only the machine is known. */
  final String caller;

  /** The longest idle time before one of its children, and its end. */
  long longestWaitMs;

  long waitEndMs;

  private boolean childFailed;
  private boolean hasChild;
  private long busyUntilMs;

  private Visit(Hop hop, @Nullable Visit parent) {
    this.hop = hop;
    failed = Outcome.hasFailed(hop);
    machine = Services.calleeHost(hop);
    host =
        machine.equals(hop.getDstService()) ? machine : Services.atPort(machine, hop.getDstPort());
    caller = parent == null ? Services.callerHost(hop) : parent.host;
    busyUntilMs = hop.getStartAtMs();
  }

  /** Children are found by depth, since different calls may share an id. */
  static List<Visit> allOf(Chain chain) {
    List<Visit> visits = new ArrayList<>(chain.getHopsCount());
    Deque<Visit> ancestors = new ArrayDeque<>();
    for (Hop hop : chain.getHopsList()) {
      while (!ancestors.isEmpty() && ancestors.element().hop.getDepth() >= hop.getDepth()) {
        ancestors.pop();
      }
      Visit visit = new Visit(hop, ancestors.peek());
      if (!ancestors.isEmpty()) {
        ancestors.element().adopt(visit);
      }
      ancestors.push(visit);
      visits.add(visit);
    }
    return visits;
  }

  /** Children come in order of start. */
  private void adopt(Visit child) {
    childFailed |= child.failed;
    hasChild = true;
    if (child.hop.getStartAtMs() - busyUntilMs > longestWaitMs) {
      waitEndMs = child.hop.getStartAtMs();
      longestWaitMs = waitEndMs - busyUntilMs;
    }
    busyUntilMs = Math.max(busyUntilMs, child.endMs());
  }

  long afterLastChildMs() {
    return hasChild ? endMs() - busyUntilMs : 0;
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

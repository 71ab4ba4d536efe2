package io.chainstitch.join;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes one call of two records of it, one from each end.
 *
 * <p>The calls between two hosts are taken in reach order. Each that is still single takes the best
 * twin among those after it, so its fate is known once the limit has passed the last of those.
 */
public final class TwinJoin extends CallJoin {
  /** Bounds the search when very many calls between two hosts share their times. */
  static final int MOST_CANDIDATES = 10_000;

  private static final long serialVersionUID = 1L;

  private static final Comparator<Sighting> ORDER =
      Comparator.<Sighting>comparingLong(one -> one.timeMs)
          .thenComparing(one -> one.call, Call.LIST_ORDER);

  private final long withinMs;
  private final boolean forwarded;

  public TwinJoin(Rule rule, long withinMs) {
    this(rule, withinMs, false);
  }

  private TwinJoin(Rule rule, long withinMs, boolean forwarded) {
    super(rule);
    this.forwarded = forwarded;
    this.withinMs = withinMs;
  }

  /**
   * The join for the records that this one leaves single. Behind a gateway, a callee may log the
   * client that was forwarded in place of its peer. There the trace id stands in for the caller.
   */
  public TwinJoin ofForwarded() {
    return new TwinJoin(rule, withinMs, true);
  }

  @Override
  public boolean takes(Call call) {
    Details details = call.details();
    return !forwarded
        || (!details.hasCalleeMicros()
            && !details.seenAt().isEmpty()
            && !details.traceId().isEmpty());
  }

  @Override
  public long longestWaitMs() {
    return 3 * withinMs + rule.clockSkewMs() + 5;
  }

  @Override
  public int groupHash(Call call) {
    return 31 * (forwarded ? callerOf(call).hashCode() : call.srcHostHash()) + call.dstHostHash();
  }

  @Override
  public List<Call> settle(List<Call> calls, long limitMs, Output out) {
    Map<String, Map<String, List<Sighting>>> byHosts = new LinkedHashMap<>();
    for (Call call : calls) {
      byHosts
          .computeIfAbsent(callerOf(call), unused -> new LinkedHashMap<>())
          .computeIfAbsent(call.dstHost(), unused -> new ArrayList<>())
          .add(new Sighting(call, timeMs(call)));
    }
    List<Call> held = new ArrayList<>();
    for (Map<String, List<Sighting>> byCallee : byHosts.values()) {
      for (List<Sighting> sightings : byCallee.values()) {
        pair(distinct(sightings), limitMs, out, held);
      }
    }
    return held;
  }

  private String callerOf(Call call) {
    return forwarded ? call.details().traceId() : call.srcHost();
  }

  /** In order, without repeats: a record that was delivered again is no twin of itself. */
  private static List<Sighting> distinct(List<Sighting> all) {
    all.sort(ORDER);
    List<Sighting> distinct = new ArrayList<>(all.size());
    for (Sighting one : all) {
      if (distinct.isEmpty()
          || !BothEnds.isRepeat(one.call, distinct.get(distinct.size() - 1).call)) {
        distinct.add(one);
      }
    }
    return distinct;
  }

  private void pair(List<Sighting> sightings, long limitMs, Output out, List<Call> held) {
    boolean waits = false;
    for (int at = 0; at < sightings.size(); at++) {
      Sighting one = sightings.get(at);
      if (one.isTaken) {
        continue;
      }
      waits |= lastTwinMs(one) >= limitMs;
      if (waits) {
        held.add(one.call);
        continue;
      }
      Sighting twin = bestTwin(sightings, at);
      if (twin == null) {
        out.accept(one.call);
      } else {
        twin.isTaken = true;
        Call caller = one.isCallerOf(twin) ? one.call : twin.call;
        Call callee = one.isCallerOf(twin) ? twin.call : one.call;
        out.accept(BothEnds.merge(caller, caller, callee, out));
      }
    }
  }

  /** An overlong call's reach is measured from its end, and its twin's may not be. */
  private long lastTwinMs(Sighting one) {
    boolean mayBeOverlong = one.call.latencyMs() + 2 * withinMs + 2 > rule.maxLatencyMs();
    return one.timeMs + (mayBeOverlong ? longestWaitMs() - 1 : withinMs);
  }

  private @Nullable Sighting bestTwin(List<Sighting> sightings, int at) {
    Sighting one = sightings.get(at);
    long lastMs = lastTwinMs(one);
    Sighting best = null;
    int candidates = 0;
    for (int next = at + 1; next < sightings.size() && candidates < MOST_CANDIDATES; next++) {
      Sighting other = sightings.get(next);
      if (other.timeMs > lastMs) {
        break;
      }
      candidates += other.isTaken ? 0 : 1;
      if (!other.isTaken
          && Math.abs(one.call.endMs() - other.call.endMs()) <= withinMs
          && Math.abs(one.call.startMs() - other.call.startMs()) <= withinMs
          && one.mayBeTwinOf(other)
          && (best == null || one.prefers(other, best))) {
        best = other;
      }
    }
    return best;
  }

  /** One record of a call, during one step. */
  private static final class Sighting {
    final Call call;
    final Details details;
    final long timeMs;
    final long startUs;
    final long endUs;
    boolean isTaken;

    Sighting(Call call, long timeMs) {
      this.call = call;
      this.timeMs = timeMs;
      details = call.details();
      startUs = BothEnds.startUs(call);
      endUs = BothEnds.endUs(call);
    }

    boolean mayBeTwinOf(Sighting other) {
      if (details.hasCalleeMicros()
          || other.details.hasCalleeMicros()
          || (differ(details.traceId(), other.details.traceId())
              && !details.traceIdIsRequestId()
              && !other.details.traceIdIsRequestId())
          || agree(details.seenAt(), other.details.seenAt())) {
        return false;
      }
      // Two tools may name one operation differently, and a firewall may change a wire id. So these
      // count only if the ends are unknown.
      boolean haveWireIds = details.hasWireId() && other.details.hasWireId();
      return differ(details.seenAt(), other.details.seenAt())
          || (!differ(details.operation(), other.details.operation())
              && (!haveWireIds || sharesWireId(other)));
    }

    boolean prefers(Sighting a, Sighting b) {
      return likeness(a) != likeness(b) ? likeness(a) > likeness(b) : gapUs(a) < gapUs(b);
    }

    /** Where neither record says, the longer is the caller's: it holds the network's time too. */
    boolean isCallerOf(Sighting other) {
      if (!details.seenAt().isEmpty()) {
        return details.seenAt().equals(Details.CALLER);
      }
      if (!other.details.seenAt().isEmpty()) {
        return other.details.seenAt().equals(Details.CALLEE);
      }
      return endUs - startUs >= other.endUs - other.startUs;
    }

    private int likeness(Sighting other) {
      return (sharesWireId(other) ? 8 : 0)
          + (agree(details.traceId(), other.details.traceId()) ? 4 : 0)
          + (call.id().equals(other.call.id()) ? 2 : 0)
          + (agree(details.operation(), other.details.operation()) ? 1 : 0);
    }

    private boolean sharesWireId(Sighting other) {
      return details.hasWireId() && details.wireId() == other.details.wireId();
    }

    private long gapUs(Sighting other) {
      return Math.abs(startUs - other.startUs) + Math.abs(endUs - other.endUs);
    }

    private static boolean agree(String a, String b) {
      return !a.isEmpty() && a.equals(b);
    }

    private static boolean differ(String a, String b) {
      return !a.isEmpty() && !b.isEmpty() && !a.equals(b);
    }
  }
}

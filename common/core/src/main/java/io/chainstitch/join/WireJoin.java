package io.chainstitch.join;

import com.google.common.collect.AbstractIterator;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.link.Rule;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes one call of the records that have one wire id and start within 5 s of the first of them.
 *
 * <p>A request may be captured at its caller, on both sides of a NAT, and at its callee. Each place
 * sees it for less time than the one before, whatever their clocks say. So the longest record has
 * the true caller, and the shortest the address that served it.
 */
public final class WireJoin extends CallJoin {
  static final long WITHIN_MS = 5_000;

  private static final long serialVersionUID = 1L;

  private static final Comparator<Call> OUTERMOST_FIRST =
      Comparator.<Call>comparingLong(call -> BothEnds.startUs(call) - BothEnds.endUs(call))
          .thenComparingLong(BothEnds::startUs)
          .thenComparing(Call.LIST_ORDER);

  public WireJoin(Rule rule) {
    super(rule);
  }

  @Override
  public boolean takes(Call call) {
    return call.details().hasWireId();
  }

  @Override
  public long longestWaitMs() {
    return 2 * WITHIN_MS + 1;
  }

  @Override
  public int groupHash(Call call) {
    return Long.hashCode(call.details().wireId());
  }

  @Override
  public List<Call> settle(List<Call> calls, long limitMs, Output out) {
    Window window = new Window(out, merged -> {});
    calls.sort(rule.reachOrder());
    calls.forEach(window::add);
    for (Call call = window.poll(limitMs); call != null; call = window.poll(limitMs)) {
      out.accept(call);
    }
    List<Call> held = new ArrayList<>();
    for (Entry entry : window.entries) {
      if (entry.call != null && entry.isSettled) {
        out.accept(entry.call);
      } else if (entry.call != null) {
        held.add(entry.call);
      }
    }
    return held;
  }

  /**
   * Joins calls that come in reach order, and keeps that order. Those with no wire id stay.
   *
   * @param merged is told how many records fewer there are, repeats aside
   */
  public Iterator<Call> inOrder(Iterator<Call> sorted, IntConsumer merged) {
    Window window = new Window(call -> {}, merged);
    return new AbstractIterator<Call>() {
      private long limitMs = Long.MIN_VALUE;

      @Override
      protected @Nullable Call computeNext() {
        Call next = window.poll(limitMs);
        while (next == null && limitMs != Long.MAX_VALUE) {
          limitMs = sorted.hasNext() ? window.add(sorted.next()) : Long.MAX_VALUE;
          next = window.poll(limitMs);
        }
        return next == null ? endOfData() : next;
      }
    };
  }

  /** The calls that wait, in reach order. A merged call takes the place of its caller's record. */
  private final class Window {
    private final Deque<Entry> entries = new ArrayDeque<>();
    private final Map<Long, Entry> lastById = new HashMap<>();
    private final Output out;
    private final IntConsumer merged;

    Window(Output out, IntConsumer merged) {
      this.out = out;
      this.merged = merged;
    }

    /** Returns the call's time. */
    long add(Call call) {
      Entry entry = new Entry(call, timeMs(call));
      entries.add(entry);
      Entry last = entry.wireId == null ? null : lastById.put(entry.wireId, entry);
      if (last != null) {
        last.next = entry;
      }
      return entry.timeMs;
    }

    /** The next call, unless a record at the limit or later could change it. */
    @Nullable Call poll(long limitMs) {
      while (!entries.isEmpty()) {
        Entry first = entries.element();
        if (first.call != null && !first.isSettled) {
          long lastMs = lastMs(first.call, first.timeMs);
          if (lastMs >= limitMs) {
            return null;
          } else if (first.next != null) {
            join(first, first.call.startMs(), lastMs);
          }
        }
        entries.remove();
        if (first.wireId != null && first.next == null) {
          lastById.remove(first.wireId);
        }
        if (first.call != null) {
          return first.call;
        }
      }
      return null;
    }

    /** An overlong call's reach is measured from its end, and the other record's may not be. */
    private long lastMs(Call call, long timeMs) {
      boolean mayBeOverlong = call.latencyMs() + WITHIN_MS > rule.maxLatencyMs();
      return timeMs + (mayBeOverlong ? 2 * WITHIN_MS : WITHIN_MS);
    }

    private void join(Entry first, long startMs, long lastMs) {
      List<Entry> places = new ArrayList<>();
      List<Call> records = new ArrayList<>();
      for (Entry one = first; one != null && one.timeMs <= lastMs; one = one.next) {
        Call call = one.call;
        if (call != null && !one.isSettled && Math.abs(call.startMs() - startMs) <= WITHIN_MS) {
          one.isSettled = true;
          if (records.isEmpty() || !BothEnds.isRepeat(call, records.get(records.size() - 1))) {
            places.add(one);
            records.add(call);
          }
          one.call = null;
        }
      }
      Call outer = Collections.min(records, OUTERMOST_FIRST);
      Call inner = Collections.max(records, OUTERMOST_FIRST);
      Call caller = isCaller(inner, outer) ? inner : outer;
      Call callee = isCaller(inner, outer) ? outer : inner;
      boolean isOnePlace =
          records.size() == 1 || (haveOneRoute(outer, inner) && haveOneEnd(outer, inner));
      places.get(indexOf(caller, records)).call =
          isOnePlace ? caller : BothEnds.acrossNat(caller, callee, out);
      merged.accept(records.size() - 1);
    }
  }

  /**
   * A caller that gave up has the shorter record. But a machine that translates addresses is also
   * the callee of its longer record, and then has the shorter one start later.
   */
  private static boolean isCaller(Call inner, Call outer) {
    boolean saysSo =
        !haveOneEnd(outer, inner)
            && (inner.details().seenAt().equals(Details.CALLER)
                || outer.details().seenAt().equals(Details.CALLEE));
    return saysSo
        && (haveOneRoute(outer, inner) || BothEnds.startUs(inner) < BothEnds.startUs(outer));
  }

  private static boolean haveOneRoute(Call a, Call b) {
    return a.srcIp().equals(b.srcIp())
        && a.dstIp().equals(b.dstIp())
        && a.details().dstPort() == b.details().dstPort();
  }

  private static boolean haveOneEnd(Call a, Call b) {
    return !a.details().seenAt().isEmpty() && a.details().seenAt().equals(b.details().seenAt());
  }

  @SuppressWarnings("ReferenceEquality") // Records from two ends may be equal as calls.
  private static int indexOf(Call record, List<Call> records) {
    int at = 0;
    while (records.get(at) != record) {
      at++;
    }
    return at;
  }

  private static final class Entry {
    final long timeMs;
    final @Nullable Long wireId;

    /** Null once it has gone into another entry's call. */
    @Nullable Call call;

    /** The next with this wire id. */
    @Nullable Entry next;

    boolean isSettled;

    Entry(Call call, long timeMs) {
      this.call = call;
      this.timeMs = timeMs;
      isSettled = !call.details().hasWireId();
      wireId = isSettled ? null : call.details().wireId();
    }
  }
}

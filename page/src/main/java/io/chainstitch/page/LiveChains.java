package io.chainstitch.page;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Longs;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

/**
 * The chains that a live page can show. Each is held for as long as one of several bounded pools
 * wants it, and no call is in two of them.
 */
final class LiveChains {
  static final int NEWEST = 10_000;

  /** How long the slowest outlast the span of the charts. Then newer ones get their places. */
  private static final long SLOWEST_STAY_MS = 3_600_000;

  private final Pool newest = new Pool(NEWEST, 32_000_000, held -> held.startMs + held.totalMs);
  private final Pool slowest = new Pool(1_000, 4_000_000, held -> held.totalMs);
  private final Pool failed = new Pool(2_000, 5_000_000, held -> held.startMs);
  private final Pool sample = new Pool(20_000, 10_000_000, held -> -held.lot());

  /** So that a small bump on a chart has chains to show, after a greater one has filled a pool. */
  private final NavigableMap<Long, Pool> slowestInStep = new TreeMap<>();

  /** By step, the lowest lot for which the sample had no room. */
  private final NavigableMap<Long, Long> missedLots = new TreeMap<>();

  private final Map<Long, HeldChain> byCall = new HashMap<>();
  private final Set<HeldChain> previews = new HashSet<>();
  private long completeBeforeMs = Long.MIN_VALUE;
  private long spanStartMs = Long.MIN_VALUE;
  private long serial;

  void addFinal(Chain chain) {
    HeldChain held = new HeldChain(chain, false, serial++);
    takeFromPreviews(held, serial);
    offer(held, chain);
  }

  /** The chains must be in the order of their starts. */
  void replacePreviews(long fromMs, List<Chain> chains) {
    dropPreviews(held -> held.startMs >= fromMs);
    long firstSerial = serial;
    // Newest first, so that few are taken in only to be pushed out.
    for (Chain chain : Lists.reverse(chains)) {
      HeldChain held = new HeldChain(chain, true, serial++);
      if (held.endMs < completeBeforeMs) {
        continue;
      }
      takeFromPreviews(held, firstSerial);
      if (hasFinalCall(held)) {
        offerWithout(chain, this::isFinal, held.serial);
      } else {
        offer(held, chain);
      }
    }
  }

  void completeBefore(long timeMs) {
    completeBeforeMs = timeMs;
    dropPreviews(held -> held.endMs < timeMs);
  }

  /** The charts now start at this time. */
  void moveSpan(long startMs) {
    if (startMs > spanStartMs) {
      spanStartMs = startMs;
      sample.removeIf(held -> held.startMs < startMs);
      slowest.removeIf(held -> held.startMs < startMs - SLOWEST_STAY_MS);
      slowestInStep.headMap(startMs).values().forEach(pool -> pool.removeIf(held -> true));
      slowestInStep.headMap(startMs).clear();
      missedLots.headMap(startMs).clear();
    }
  }

  /** Newest first. */
  List<HeldChain> newest(int limit) {
    return newest.held.stream().limit(limit).toList();
  }

  /** The share of the span's final chains that {@link #evenSample} gives. */
  double sampledShare() {
    return (double) lowestMissedLot() / Long.MAX_VALUE;
  }

  /** Every time in the span has the same share of its chains in this. */
  List<HeldChain> evenSample() {
    long missed = lowestMissedLot();
    return sample.held.stream().filter(held -> held.lot() < missed).toList();
  }

  /** All, the most wanted first. */
  List<HeldChain> forPage() {
    Set<HeldChain> wanted = new LinkedHashSet<>();
    Iterables.addAll(wanted, Iterables.limit(newest.held, 500));
    Iterables.addAll(wanted, Iterables.limit(slowest.held, 200));
    Iterables.addAll(wanted, Iterables.limit(failed.held, 200));
    slowestInStep.descendingMap().values().forEach(pool -> wanted.addAll(pool.held));
    wanted.addAll(failed.held);
    wanted.addAll(slowest.held);
    Iterables.addAll(wanted, Iterables.limit(sample.held, 1_000));
    wanted.addAll(newest.held);
    wanted.addAll(sample.held);
    return wanted.stream().filter(held -> held.hasRoot).toList();
  }

  private long lowestMissedLot() {
    return missedLots.values().stream().min(Comparator.naturalOrder()).orElse(Long.MAX_VALUE);
  }

  private void offer(HeldChain held, Chain chain) {
    // It holds itself meanwhile, so that a pool that turns it down does not forget it.
    held.holders++;
    newest.offer(held);
    if (held.hasFailed) {
      failed.offer(held);
    }
    boolean isInSpan = held.startMs >= spanStartMs;
    if (held.hasRoot && !held.isOwn) {
      slowest.offer(held);
      if (isInSpan) {
        slowestInStep
            .computeIfAbsent(
                History.stepOf(held.startMs), unused -> new Pool(5, 20_000, it -> it.totalMs))
            .offer(held);
      }
    }
    if (isInSpan && !held.isPreview) {
      for (HeldChain missed : sample.offer(held)) {
        missedLots.merge(History.stepOf(missed.startMs), missed.lot(), Math::min);
      }
    }
    if (--held.holders > 0) {
      held.keep(chain);
      for (long call : held.calls) {
        byCall.put(call, held);
      }
      if (held.isPreview) {
        previews.add(held);
      }
    }
  }

  /** Takes the chain's calls out of the previews that were made before that serial number. */
  private void takeFromPreviews(HeldChain taker, long beforeSerial) {
    if (previews.isEmpty()) {
      return;
    }
    for (long call : taker.calls) {
      HeldChain loser = byCall.get(call);
      if (loser != null && loser.isPreview && loser.serial < beforeSerial) {
        drop(loser);
        if (loser.calls[0] != call) {
          Set<Long> taken = new HashSet<>(Longs.asList(taker.calls));
          offerWithout(loser.chain(), taken::contains, loser.serial);
        }
      }
    }
  }

  /** Offers what is left of a preview without some calls and all that is under them. */
  private void offerWithout(Chain preview, LongPredicate isGone, long itsSerial) {
    Chain.Builder rest = preview.toBuilder().clearHops();
    int goneDepth = Integer.MAX_VALUE;
    for (Hop hop : preview.getHopsList()) {
      if (hop.getDepth() <= goneDepth) {
        goneDepth = isGone.test(HeldChain.keyOf(hop)) ? hop.getDepth() : Integer.MAX_VALUE;
        if (goneDepth == Integer.MAX_VALUE) {
          rest.addHops(hop);
        }
      }
    }
    if (rest.getHopsCount() > 0) {
      int gone = preview.getHopsCount() - rest.getHopsCount();
      Chain chain = rest.setHopCount(preview.getHopCount() - gone).build();
      offer(new HeldChain(chain, true, itsSerial), chain);
    }
  }

  private boolean hasFinalCall(HeldChain held) {
    for (long call : held.calls) {
      if (isFinal(call)) {
        return true;
      }
    }
    return false;
  }

  private boolean isFinal(long call) {
    HeldChain holder = byCall.get(call);
    return holder != null && !holder.isPreview;
  }

  private void dropPreviews(Predicate<HeldChain> isOutdated) {
    previews.stream().filter(isOutdated).toList().forEach(this::drop);
  }

  private void drop(HeldChain preview) {
    newest.remove(preview);
    slowest.remove(preview);
    failed.remove(preview);
    Pool ofStep = slowestInStep.get(History.stepOf(preview.startMs));
    if (ofStep != null) {
      ofStep.remove(preview);
    }
  }

  /** The chains with the highest scores, up to a number and a size. */
  private final class Pool {
    final NavigableSet<HeldChain> held;
    private final int most;
    private final long mostBytes;
    private long bytes;

    Pool(int most, long mostBytes, ToLongFunction<HeldChain> score) {
      this.most = most;
      this.mostBytes = mostBytes;
      held =
          new TreeSet<>(
              Comparator.comparingLong(score).thenComparingLong(it -> it.serial).reversed());
    }

    /** Returns those for which there is no room, perhaps with the one offered. */
    List<HeldChain> offer(HeldChain chain) {
      held.add(chain);
      chain.holders++;
      bytes += chain.weight;
      List<HeldChain> missed = new ArrayList<>(0);
      while (held.size() > most || bytes > mostBytes) {
        missed.add(held.last());
        remove(held.last());
      }
      return missed;
    }

    void removeIf(Predicate<HeldChain> isOld) {
      held.stream().filter(isOld).toList().forEach(this::remove);
    }

    void remove(HeldChain chain) {
      if (!held.remove(chain)) {
        return;
      }
      bytes -= chain.weight;
      if (--chain.holders == 0) {
        previews.remove(chain);
        for (long call : chain.calls) {
          byCall.remove(call, chain);
        }
      }
    }
  }
}

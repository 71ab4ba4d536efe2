package io.chainstitch.page;

import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import com.google.common.primitives.ImmutableIntArray;
import com.google.common.primitives.Ints;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Outcome;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The numbers of every previewed hop, which stand in for the figures that have not come yet. The
 * chains themselves would take ten times the room.
 */
final class Forecast {
  /** Two minutes at 5,000 calls a second, and some. */
  private static final int MOST_HOPS = 700_000;

  private static final List<Outcome> OUTCOMES = List.of(Outcome.values());

  private record Window(PageSubject subject, long startMs) {}

  private final Interner<Visit> knownVisits = Interners.newWeakInterner();
  private final Deque<Batch> batches = new ArrayDeque<>();

  /** The chains must be in the order of their starts. */
  void replace(long fromMs, List<Chain> chains) {
    batches.forEach(batch -> batch.cutAt(fromMs));
    batches.removeIf(batch -> batch.visits.isEmpty());
    batches.add(new Batch(chains));
    int hops = batches.stream().mapToInt(batch -> batch.visits.size()).sum();
    while (hops > MOST_HOPS) {
      hops -= batches.remove().visits.size();
    }
  }

  void forgetBefore(long timeMs) {
    batches.removeIf(batch -> batch.lastEndMs < timeMs);
  }

  /** Gives what the chains add up to from a time on, and the windows that the history lacks. */
  void copyTo(Tallies tallies, long fromMs, History history) {
    Map<Window, Calls> windows = new HashMap<>();
    long windowMs = history.windowMs();
    long grainMs = history.grainMs();
    for (Batch batch : batches) {
      ByteReader in = new ByteReader(batch.rows);
      for (int at = 0; at < batch.visits.size(); ) {
        long startMs = in.readSignedVarLong();
        int hops = in.readVarInt();
        long packed = in.readSignedVarLong();
        if (packed >= 0 && startMs >= fromMs) {
          tallies.chainTimes.add(startMs, packed);
        }
        for (int last = at + hops; at < last; at++) {
          Visit visit = batch.visits.get(at);
          long endMs = startMs + in.readSignedVarLong();
          Sums sums = Sums.of(OUTCOMES.get(in.readVarInt()), in.readVarLong(), in.readVarLong());
          if (endMs >= fromMs) {
            tallies.hops.add(visit, endMs - Math.floorMod(endMs, grainMs), sums);
          }
          if (endMs >= history.windowsEndMs()) {
            long windowStartMs = endMs - Math.floorMod(endMs, windowMs);
            for (PageSubject subject : subjectsOf(visit)) {
              windows.computeIfAbsent(new Window(subject, windowStartMs), Calls::new).add(sums);
            }
          }
        }
      }
    }
    windows.values().forEach(calls -> calls.addTo(tallies.windows, windowMs));
  }

  private static List<PageSubject> subjectsOf(Visit visit) {
    Task task = visit.task();
    PageSubject host = PageSubject.host(task.host());
    PageSubject link = PageSubject.link(visit.callerHost(), task.host());
    return task.service().isEmpty()
        ? List.of(host, link)
        : List.of(host, link, PageSubject.service(task.service()));
  }

  /** What is left of one preview: a row for each chain, then one for each of its hops. */
  private final class Batch {
    final ArrayList<Visit> visits = new ArrayList<>();
    byte[] rows;
    long lastStartMs = Long.MIN_VALUE;
    long lastEndMs = Long.MIN_VALUE;

    Batch(List<Chain> chains) {
      ByteWriter out = new ByteWriter();
      Map<Visit, Visit> seen = new HashMap<>();
      for (Chain chain : chains) {
        lastStartMs = chain.getStartAtMs();
        out.writeSignedVarLong(lastStartMs).writeVarLong(chain.getHopsCount());
        out.writeSignedVarLong(chain.getPart() == 0 ? ChainTimes.pack(chain) : -1);
        Visit.of(chain).forEach(it -> visits.add(seen.computeIfAbsent(it, knownVisits::intern)));
        for (Hop hop : chain.getHopsList()) {
          long endMs = hop.getStartAtMs() + hop.getLatencyMsec();
          lastEndMs = Math.max(lastEndMs, endMs);
          out.writeSignedVarLong(endMs - lastStartMs)
              .writeVarLong(OUTCOMES.indexOf(Outcome.of(hop)));
          out.writeVarLong(hop.getLatencyMsec()).writeVarLong(hop.getSelfMs());
        }
      }
      rows = out.toByteArray();
    }

    /** Drops the chains that start at this time or later. Rows without a visit are never read. */
    void cutAt(long timeMs) {
      if (lastStartMs < timeMs) {
        return;
      }
      ByteReader in = new ByteReader(rows);
      int kept = 0;
      while (kept < visits.size() && in.readSignedVarLong() < timeMs) {
        int hops = in.readVarInt();
        kept += hops;
        for (int numbers = 1 + 4 * hops; numbers > 0; numbers--) {
          in.readVarLong();
        }
      }
      visits.subList(kept, visits.size()).clear();
      visits.trimToSize();
      rows = Arrays.copyOf(rows, in.position());
      lastStartMs = timeMs - 1;
    }
  }

  /** The calls of one window. */
  private static final class Calls {
    private final Window window;
    private final ImmutableIntArray.Builder latenciesMs = ImmutableIntArray.builder(2);
    private Sums sums = Sums.NONE;

    Calls(Window window) {
      this.window = window;
    }

    void add(Sums call) {
      sums = sums.plus(call);
      latenciesMs.add(Ints.saturatedCast(call.totalMs()));
    }

    void addTo(Windows windows, long windowMs) {
      int[] sorted = latenciesMs.build().toArray();
      Arrays.sort(sorted);
      Totals totals =
          new Totals(
              sums.calls(),
              sums.totalMs(),
              sums.maxMs(),
              nearestRank(sorted, 50),
              nearestRank(sorted, 95),
              nearestRank(sorted, 99),
              0,
              0,
              0,
              sums.judged() > 0 ? sums.calls() : 0,
              sums.errors());
      windows.add(window.subject(), window.startMs(), window.startMs() + windowMs, totals);
    }

    private static long nearestRank(int[] sorted, long percent) {
      return sorted[(int) ((sorted.length * percent + 99) / 100) - 1];
    }
  }
}

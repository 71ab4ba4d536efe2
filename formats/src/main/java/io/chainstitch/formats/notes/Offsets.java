package io.chainstitch.formats.notes;

import io.chainstitch.link.Rule;
import io.chainstitch.time.Durations;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds links whose calls would have parents if they were all moved by the same time.
 *
 * <p>For each shift of up to 5 s, it counts the calls that would then have a parent. On a busy host
 * many do at any shift, so the best one must stand out from the shifts around it by more than
 * chance allows.
 */
final class Offsets {
  private static final int WIDEST_MS = 5_000;
  private static final int SHIFTS = 2 * WIDEST_MS + 1;
  private static final int LEAST_CALLS = 5;
  private static final int MOST_PROBES = 300;
  private static final long MOST_STEPS = 5_000_000;
  private static final int LEAST_SURROUNDINGS_MS = 250;

  /** The share of a link's calls that the shift must give a parent. */
  private static final double LEAST_GAIN = 0.1;

  /** The share that it must link, of the calls that chance does not. */
  private static final double LEAST_EXCESS = 0.4;

  /** Chance gives such a peak at one shift less than once in e to this power. */
  private static final double LEAST_SURPRISE = 14;

  private final long skewMs;
  private long steps;
  private String first = "";
  private int links;
  private long calls;
  private int widestMs;

  Offsets(CallSample sample, Rule rule) {
    skewMs = rule.clockSkewMs();
    Map<String, ReceivedCalls> arrivals = sample.arrivals(ms -> ms);
    for (List<Sighting> link : sample.links(LEAST_CALLS)) {
      Sighting any = link.get(0);
      ReceivedCalls parents = arrivals.get(any.src);
      int shiftMs =
          parents == null || any.src.equals(any.dst) || steps > MOST_STEPS
              ? 0
              : shiftOf(link, parents);
      if (shiftMs != 0) {
        if (links++ == 0) {
          first =
              any.link()
                  + " are "
                  + Math.abs(shiftMs)
                  + " ms too "
                  + (shiftMs > 0 ? "early" : "late");
        }
        calls += link.size();
        widestMs = Math.max(widestMs, Math.abs(shiftMs));
      }
    }
  }

  int widestMs() {
    return widestMs;
  }

  @Nullable Finding finding() {
    return links == 0
        ? null
        : new Finding(
            Code.CLOCK_SKEW,
            calls,
            ("the calls " + first + " for their parents, steadily")
                + (links == 1
                    ? ""
                    : ", and calls miss theirs on " + (links - 1) + " more of the links")
                + ": if the hosts' clocks differ, set them right, or try --clock-skew "
                + Durations.format(skewMs + widestMs));
  }

  /** The least shift that gives the link's calls their parents, or 0. */
  private int shiftOf(List<Sighting> link, ReceivedCalls parents) {
    List<Sighting> probes = new ArrayList<>();
    int count = Math.min(MOST_PROBES, link.size());
    int parentless = 0;
    for (int i = 0; i < count; i++) {
      Sighting probe = link.get((int) ((long) i * link.size() / count));
      probes.add(probe);
      parentless += hasParent(probe, 0, parents) ? 0 : 1;
    }
    double leastGain = Math.max(LEAST_CALLS, LEAST_GAIN * count);
    if (parentless < leastGain) {
      return 0;
    }
    int[] linked = new int[SHIFTS + 1];
    int[] inReach = new int[SHIFTS + 1];
    for (Sighting probe : probes) {
      addShifts(probe, parents, linked);
      long firstMs = parents.calls.get(0).startMs - skewMs;
      add(
          firstMs - probe.startMs,
          parents.latestEndMs(parents.calls.size()) + skewMs - probe.endMs,
          inReach);
    }
    int most = sumUp(linked);
    sumUp(inReach);
    steps += SHIFTS;
    int shiftMs = nearestWith(most - most / 50, linked);
    double share = (double) linked[WIDEST_MS + shiftMs] / count;
    double byChance = byChance(shiftMs, parents, linked, inReach);
    boolean standsOut =
        linked[WIDEST_MS + shiftMs] - linked[WIDEST_MS] >= leastGain
            && share - byChance >= LEAST_EXCESS * (1 - byChance)
            && trials(probes, shiftMs, parents) / share * divergence(share, byChance)
                >= LEAST_SURPRISE;
    return standsOut ? shiftMs : 0;
  }

  private boolean hasParent(Sighting call, int shiftMs, ReceivedCalls parents) {
    return parents.cover(call.startMs + shiftMs + skewMs, call.endMs + shiftMs - skewMs);
  }

  /** Marks where the shifts that give the call a parent begin and end, counting each shift once. */
  private void addShifts(Sighting call, ReceivedCalls parents, int[] changes) {
    int from = Math.max(1, parents.startedBy(call.startMs + skewMs - WIDEST_MS));
    int to = parents.startedBy(call.startMs + skewMs + WIDEST_MS);
    long doneMs = -WIDEST_MS - 1;
    for (int count = from; count <= to; count++) {
      long leastMs =
          Math.max(doneMs + 1, parents.calls.get(count - 1).startMs - skewMs - call.startMs);
      long mostMs = parents.latestEndMs(count) + skewMs - call.endMs;
      if (leastMs <= mostMs) {
        add(leastMs, mostMs, changes);
        doneMs = mostMs;
      }
      steps++;
    }
  }

  /** The share of calls that have a parent at the shifts around this one. */
  private static double byChance(int shiftMs, ReceivedCalls parents, int[] linked, int[] inReach) {
    long usualMs =
        parents.calls.stream()
            .mapToLong(Sighting::latencyMs)
            .sorted()
            .toArray()[parents.calls.size() / 2];
    int aroundMs = (int) Math.min(SHIFTS, Math.max(LEAST_SURROUNDINGS_MS, 5 * usualMs));
    double hits = 1;
    double tries = 2;
    for (int at = Math.max(0, WIDEST_MS + shiftMs - aroundMs);
        at < SHIFTS && at <= WIDEST_MS + shiftMs + aroundMs;
        at++) {
      hits += linked[at];
      tries += inReach[at];
    }
    return hits / tries;
  }

  /** A burst of calls that fits into one parent is one piece of luck. */
  private int trials(List<Sighting> probes, int shiftMs, ReceivedCalls parents) {
    int trials = 0;
    long lastEndMs = Long.MIN_VALUE;
    for (Sighting probe : probes) {
      if (hasParent(probe, shiftMs, parents)) {
        long endMs = parents.latestEndMs(parents.startedBy(probe.startMs + shiftMs + skewMs));
        trials += endMs == lastEndMs ? 0 : 1;
        lastEndMs = endMs;
      }
    }
    return trials;
  }

  /** Kullback and Leibler's, which bounds the odds of a share when another is expected. */
  private static double divergence(double share, double expected) {
    double misses = share == 1 ? 0 : (1 - share) * Math.log((1 - share) / (1 - expected));
    return share * Math.log(share / expected) + misses;
  }

  private static int nearestWith(int least, int[] linked) {
    int ms = 0;
    while (linked[WIDEST_MS + ms] < least && linked[WIDEST_MS - ms] < least) {
      ms++;
    }
    return linked[WIDEST_MS + ms] >= least ? ms : -ms;
  }

  private static void add(long leastMs, long mostMs, int[] changes) {
    if (leastMs <= mostMs && leastMs <= WIDEST_MS && mostMs >= -WIDEST_MS) {
      changes[(int) Math.max(0, WIDEST_MS + leastMs)]++;
      changes[(int) Math.min(SHIFTS, WIDEST_MS + mostMs + 1)]--;
    }
  }

  /** Turns changes into counts, and returns the greatest. */
  private static int sumUp(int[] changes) {
    int most = changes[0];
    for (int at = 1; at < SHIFTS; at++) {
      changes[at] += changes[at - 1];
      most = Math.max(most, changes[at]);
    }
    return most;
  }
}

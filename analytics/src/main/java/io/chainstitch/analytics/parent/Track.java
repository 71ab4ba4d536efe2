package io.chainstitch.analytics.parent;

import java.util.Arrays;
import java.util.List;

/** One way that a parent may have gone so far, and what the model thinks of ending it there. */
final class Track {
  /** The future is guessed to cost one over the time that is left, which is at least this. */
  private static final double LEAST_LEFT_US = 3_000;

  private static final long EVEN_WITHIN_US = 100_000;
  private static final double EVENNESS = 0.1;

  private static final int MOST_TIED = 16;
  private static final Child[] NONE = {};

  final ParentProgress progress;

  /** The children that it has taken, and that a later one has a {@link Tie} to. */
  private final Child[] tied;

  private final Expectation expected;
  private final long endUs;
  private final double finish;

  /** The moment that it was last asked about, with the bins of the gaps until then. */
  private long nowUs = Long.MIN_VALUE;

  private Bins bins = Bins.COARSE;
  private int sinceEnd;
  private int sinceStart;

  /** The parent, after its settled children. */
  Track(HostModel model, Parent parent) {
    this(model.expect(parent.progress()), parent.endUs, parent.progress(), NONE);
  }

  private Track(Expectation expected, long endUs, ParentProgress progress, Child[] tied) {
    this.tied = tied;
    this.expected = expected;
    this.endUs = endUs;
    this.progress = progress;
    finish =
        expected.finishChance
            * expected.finishDensity(progress, endUs)
            * evenness(endUs - progress.slowestEndUs);
  }

  /** The move that would take this child next. */
  Expectation.Move move(Child child) {
    return expected.move(progress, child);
  }

  Track after(Child child, Expectation.Move move, ParentProgress made) {
    boolean inTurn = made.lastStartUs >= progress.slowestEndUs;
    return new Track(expected.after(move, inTurn, made), endUs, made, tiedAfter(child));
  }

  /** How much the evidence favours taking this child next. */
  double favour(Candidate candidate) {
    double favour = candidate.weight;
    List<Tie> ties = candidate.child.ties;
    for (int at = 0; at < ties.size(); at++) {
      Tie tie = ties.get(at);
      if (tie.isNotable()) {
        double rivals = candidate.child.candidates.size() - 1;
        favour *= (holds(tie.earlier) ? tie.odds : 1) * (rivals + 1) / (rivals + tie.odds);
      }
    }
    return favour;
  }

  /** Whether it has the same ties ahead as another, once both have come to this child. */
  boolean isTiedLike(Track other, Child child) {
    return tied == other.tied || (isTiedWithin(other, child) && other.isTiedWithin(this, child));
  }

  private boolean isTiedWithin(Track other, Child child) {
    for (Child earlier : tied) {
      if (earlier.tiedUntil > child.number && earlier != child && !other.holds(earlier)) {
        return false;
      }
    }
    return true;
  }

  private boolean holds(Child earlier) {
    for (Child child : tied) {
      if (child == earlier) {
        return true;
      }
    }
    return false;
  }

  private Child[] tiedAfter(Child child) {
    if (tied.length == 0 && child.tiedUntil < 0) {
      return NONE;
    }
    Child[] kept = new Child[tied.length + 1];
    int size = 0;
    for (int at = Math.max(0, tied.length - MOST_TIED); at <= tied.length; at++) {
      Child earlier = at < tied.length ? tied[at] : child;
      if (earlier.tiedUntil > child.number) {
        kept[size++] = earlier;
      }
    }
    return size == 0 ? NONE : Arrays.copyOf(kept, size);
  }

  /**
   * The density of the rest of the parent, if it takes no more of the children that start before
   * this time. That is exact when the parent has ended by then, and a guess while it has not.
   */
  double outlook(long timeUs) {
    if (timeUs - endUs >= Micros.PER_MS) {
      return finish;
    }
    lookAt(timeUs);
    Histogram gaps = expected.nextStart.ofAnyCallee(bins);
    double stillToStart =
        gaps.tail(HostModel.AFTER_END, sinceEnd)
            + (progress.children == 0 ? 0 : gaps.tail(HostModel.AFTER_START, sinceStart));
    return finish + (1 - expected.finishChance) * stillToStart * guessFrom(timeUs);
  }

  /** The density of the next child starting when this one does, given its callee. */
  double startDensity(Child child) {
    lookAt(child.startUs);
    Histogram gaps = expected.nextStart.of(bins, child);
    double density =
        gaps.density(HostModel.AFTER_END, sinceEnd)
            + (progress.children == 0 ? 0 : gaps.density(HostModel.AFTER_START, sinceStart));
    if (expected.doubtsStarts) {
      density = Math.sqrt(density);
    } else if (bins == Bins.FINE) {
      // To the power of 7/8: exact gaps are less independent of each other than the model takes
      // them.
      density /= Math.sqrt(Math.sqrt(Math.sqrt(density)));
    }
    return density * evenness(child.startUs - progress.readyUs(child));
  }

  /** The density of what the parent does from this time on, knowing nothing of what that is. */
  double guessFrom(long timeUs) {
    return Micros.PER_MS / (Math.max(0, endUs - timeUs) + LEAST_LEFT_US);
  }

  private void lookAt(long timeUs) {
    if (timeUs != nowUs) {
      nowUs = timeUs;
      bins = progress.binsUntil(timeUs);
      sinceEnd = bins.of(progress.slowestEndUs, timeUs);
      sinceStart = bins.of(progress.lastStartUs, timeUs);
    }
  }

  /**
   * Bins are flat, so two ways to pair gaps often tie. This tips it to first come, first served.
   */
  private static double evenness(long gapUs) {
    double share = Math.min(Math.abs(gapUs), EVEN_WITHIN_US) * (1.0 / EVEN_WITHIN_US);
    return 1 - EVENNESS * share * share;
  }
}

package io.chainstitch.analytics.parent;

import java.util.List;

/**
 * Bounds the work of one host's step. It is counted in nodes and arcs and never in time, so that a
 * replay gives up at the same point.
 */
final class Effort {
  private static final long FOR_A_CHILD = 50;

  /** A host gets a little more, up to a limit, and much more while it has much to learn. */
  private static final long MOST_EXTRA = 4_000_000;

  private static final long EXTRA_FOR_A_STEP = 20_000;
  private static final long EXTRA_FOR_A_CHILD = 150;
  private static final long EXTRA_FOR_A_NOVEL_CHILD = 1_000;
  private static final int WIDEST_BEAM = 12;
  private static final int NARROWEST_BEAM = 3;

  /** The beam is as wide as lets so many sweeps fit. */
  private static final int SWEEPS = 4;

  private static final long LEFT_FOR_A_CHILD_IN_HASTE = 30;

  private long allowance;
  private final int beamWidth;
  private long spent;

  /** The novelty is these children's share of all that the model knows. */
  Effort(List<Child> children, double novelty) {
    long candidates = 0;
    for (Child child : children) {
      candidates += child.candidates.size();
    }
    double extra = (EXTRA_FOR_A_CHILD + EXTRA_FOR_A_NOVEL_CHILD * novelty) * children.size();
    allowance =
        FOR_A_CHILD * children.size() + Math.min(MOST_EXTRA, EXTRA_FOR_A_STEP + (long) extra);
    beamWidth =
        (int) Math.max(NARROWEST_BEAM, Math.min(WIDEST_BEAM, allowance / (SWEEPS * candidates)));
  }

  int beamWidth() {
    return beamWidth;
  }

  /** Leaves little more, so that what a hasty search has saved is not spent on refinements. */
  void hurry(int children) {
    allowance = Math.min(allowance, spent + LEFT_FOR_A_CHILD_IN_HASTE * children);
  }

  void spend(int work) {
    spent += work;
  }

  boolean isHalfSpent() {
    return spent > allowance / 2;
  }

  boolean isSpent() {
    return spent > allowance;
  }
}

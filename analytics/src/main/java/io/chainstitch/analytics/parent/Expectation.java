package io.chainstitch.analytics.parent;

import org.jspecify.annotations.Nullable;

/**
 * What a {@link HostModel} expects after one sequence of callees, whatever their times.
 *
 * <p>A search comes to the same few sequences millions of times. So each is looked up in the
 * model's tables once, and leads to the next by a reference. It holds until the model is
 * reestimated.
 */
final class Expectation {
  /** A host with more callees than this looks some of them up again. */
  private static final int MOST_MOVES_KEPT = 16;

  /** The chance that no more children follow. */
  final double finishChance;

  final NextStart nextStart;
  final boolean doubtsStarts;

  private final HostModel model;
  private final Moves.Odds odds;

  /** Whether it stands for all the sequences with its last callee that were never seen. */
  private final boolean shared;

  private final @Nullable Move[] moves = new Move[MOST_MOVES_KEPT];
  private @Nullable Histogram finishes;
  private long finishesAfterPeer;

  /** A call to one callee, as the next child. */
  static final class Move {
    private final long callee;
    private final double chance;
    private final Histogram latencies;
    private final Histogram usualLatencies;
    private @Nullable Expectation inTurn;
    private @Nullable Expectation inFanOut;

    private Move(Expectation from, ParentProgress at, long callee) {
      this.callee = callee;
      chance = from.odds.of(callee);
      latencies = from.model.latencies(at, callee);
      usualLatencies = from.model.latencies(callee);
    }

    /**
     * The chance of this callee next, times how well the latency fits at this place. The latency
     * that is usual for the callee is the same whoever the parent is, and so is divided out. The
     * rest counts half, as a slow moment shows in the gaps too.
     */
    double childChance(Child child) {
      int bin = child.latencyBin;
      return chance * Math.sqrt(latencies.density(0, bin) / usualLatencies.density(0, bin));
    }
  }

  Expectation(HostModel model, Moves.Odds odds, NextStart nextStart, boolean shared) {
    this.model = model;
    this.odds = odds;
    this.nextStart = nextStart;
    this.shared = shared;
    doubtsStarts = model.doubtsStarts;
    finishChance = odds.of(Moves.FINISH);
  }

  Move move(ParentProgress at, Child child) {
    int slot = child.kindNumber % MOST_MOVES_KEPT;
    Move move = moves[slot];
    if (move == null || move.callee != child.kind) {
      move = new Move(this, at, child.kind);
      moves[slot] = move;
    }
    return move;
  }

  /** What is expected once the move has been made, and has led to this progress. */
  Expectation after(Move move, boolean inTurn, ParentProgress made) {
    Expectation then = inTurn ? move.inTurn : move.inFanOut;
    if (then == null) {
      then = model.expect(made);
      if (!shared && model.keepsExpectations()) {
        move.inTurn = inTurn ? then : move.inTurn;
        move.inFanOut = inTurn ? move.inFanOut : then;
      }
    }
    return then;
  }

  /** The density of the parent ending then, if no more children follow. */
  double finishDensity(ParentProgress at, long endUs) {
    Bins bins = Bins.between(at.slowestEndUs, endUs);
    if (finishes == null || finishesAfterPeer != at.slowestPeer || finishes.bins != bins) {
      finishes = model.finishes(bins, at);
      finishesAfterPeer = at.slowestPeer;
    }
    return finishes.density(0, bins.of(at.slowestEndUs, endUs));
  }
}

package io.chainstitch.top;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.ToLongFunction;

/** The entries with the highest scores of all that were offered, in whatever order they came. */
public final class Best<T> {
  private final int size;
  private final ToLongFunction<T> score;
  private final Comparator<T> bestFirst;
  private final PriorityQueue<T> worstFirst;

  /** Entries that {@code ties} cannot part must be equal, or the order of arrival would show. */
  public Best(int size, ToLongFunction<T> score, Comparator<T> ties) {
    this.size = size;
    this.score = score;
    bestFirst = Comparator.comparingLong(score).reversed().thenComparing(ties);
    worstFirst = new PriorityQueue<>(2, bestFirst.reversed());
  }

  /** False if an entry with this score is sure to be turned away, and so need not be built. */
  public boolean mayTake(long candidateScore) {
    return worstFirst.size() < size || candidateScore >= score.applyAsLong(worstFirst.element());
  }

  public void offer(T entry) {
    if (mayTake(score.applyAsLong(entry))) {
      worstFirst.add(entry);
      if (worstFirst.size() > size) {
        worstFirst.remove();
      }
    }
  }

  public boolean isEmpty() {
    return worstFirst.isEmpty();
  }

  /** The entries, best first. */
  public List<T> toList() {
    List<T> entries = new ArrayList<>(worstFirst);
    entries.sort(bestFirst);
    return entries;
  }
}

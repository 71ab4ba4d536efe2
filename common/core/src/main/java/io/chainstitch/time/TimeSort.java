package io.chainstitch.time;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;

/** Sorts by time with a radix sort. Times that lie close together take one pass or two. */
public final class TimeSort {
  private static final int MOST_DIGIT_BITS = 11;

  private TimeSort() {}

  /** The positions of the first so many times, from the earliest. Equal times keep their order. */
  public static int[] order(long[] times, int count) {
    long least = Long.MAX_VALUE;
    long most = Long.MIN_VALUE;
    int[] order = new int[count];
    for (int at = 0; at < count; at++) {
      least = Math.min(least, times[at]);
      most = Math.max(most, times[at]);
      order[at] = at;
    }
    int spanBits = count == 0 ? 0 : Long.SIZE - Long.numberOfLeadingZeros(most - least);
    int bits = Math.min(MOST_DIGIT_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(count));
    int mask = (1 << bits) - 1;
    int[] next = new int[count];
    int[] places = new int[mask + 2];
    for (int shift = 0; shift < spanBits; shift += bits) {
      Arrays.fill(places, 0);
      for (int at = 0; at < count; at++) {
        places[((int) ((times[at] - least) >>> shift) & mask) + 1]++;
      }
      for (int digit = 0; digit < mask; digit++) {
        places[digit + 1] += places[digit];
      }
      for (int position : order) {
        next[places[(int) ((times[position] - least) >>> shift) & mask]++] = position;
      }
      int[] spare = order;
      order = next;
      next = spare;
    }
    return order;
  }

  /** The values by time, and those with the same time by {@code ties}. */
  public static <T> List<T> sorted(List<T> values, ToLongFunction<T> time, Comparator<T> ties) {
    long[] times = new long[values.size()];
    for (int at = 0; at < times.length; at++) {
      times[at] = time.applyAsLong(values.get(at));
    }
    int[] order = order(times, times.length);
    List<T> sorted = new ArrayList<>(order.length);
    for (int from = 0; from < order.length; from = sorted.size()) {
      boolean inOrder = true;
      sorted.add(values.get(order[from]));
      for (int at = from + 1; at < order.length && times[order[at]] == times[order[from]]; at++) {
        sorted.add(values.get(order[at]));
        inOrder = inOrder && ties.compare(sorted.get(at - 1), sorted.get(at)) <= 0;
      }
      if (!inOrder) {
        sorted.subList(from, sorted.size()).sort(ties);
      }
    }
    return sorted;
  }
}

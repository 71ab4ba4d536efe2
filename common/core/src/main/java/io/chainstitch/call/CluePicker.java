package io.chainstitch.call;

import java.util.stream.IntStream;

/** Chooses the few values of a request or a reply that travel as clues. Each reader has one. */
public final class CluePicker {
  private static final int MOST_CLUES = 4;

  /** The hashes of the chosen values, of which the reader makes clues. */
  public long[] pick(String operation, boolean isReply, Values values) {
    return IntStream.range(0, values.size())
        .mapToLong(values::hashAt)
        .distinct()
        .limit(MOST_CLUES)
        .toArray();
  }
}

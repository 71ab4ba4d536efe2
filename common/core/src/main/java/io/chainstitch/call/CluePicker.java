package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Chooses the few values of a request or a reply that travel as clues. Each reader has one.
 *
 * <p>Values that a record names come first, and the words of its operation's path last. The rest
 * are taken one from each field in turn, in the record's order, so that a clue's place means the
 * same in every call of an operation.
 */
public final class CluePicker {
  private static final int MOST_CLUES = 4;
  private static final int MOST_OPERATIONS = 1_024;

  /** Ranks, of which the lowest is taken first. A field's later values rank after its first. */
  private static final int NAMED = -1;

  private static final int COMMON = 3 * Values.MOST;
  private static final int NEVER = Integer.MAX_VALUE;

  private final Map<String, Values> words = new HashMap<>();
  private final CommonValues common = new CommonValues();
  private final int[] ranks = new int[Values.MOST];

  /**
   * The hashes of the chosen values. If it may learn, values that most calls of the operation carry
   * come last. That is for packets, which have many values. The detector's tasks would each learn
   * something else.
   */
  public long[] pick(String operation, boolean isReply, Values values, boolean mayLearn) {
    boolean learns = mayLearn && values.size() > 0;
    if (learns) {
      common.beginCall(2L * operation.hashCode() + (isReply ? 1 : 0));
    }
    for (int at = 0; at < values.size(); at++) {
      long hash = values.hashAt(at);
      if (indexOf(hash, values) < at) {
        ranks[at] = NEVER;
      } else if (values.fieldAt(at) == Values.NAMED) {
        ranks[at] = NAMED;
      } else if (!isReply && indexOf(hash, wordsOf(operation)) < Values.MOST) {
        // Such a word may still be a user's name or a page's, and more likely near the end.
        ranks[at] = COMMON - at;
      } else {
        ranks[at] = learns && common.isCommon(hash) ? COMMON : turnInField(at, values);
      }
    }
    return lowestRanked(values);
  }

  private int turnInField(int index, Values values) {
    int turn = 0;
    for (int at = 0; at < index; at++) {
      turn += values.fieldAt(at) == values.fieldAt(index) && ranks[at] < Values.MOST ? 1 : 0;
    }
    return turn;
  }

  private long[] lowestRanked(Values values) {
    long[] picked = new long[Math.min(MOST_CLUES, values.size())];
    for (int size = 0; size < picked.length; size++) {
      int lowest = 0;
      for (int at = 1; at < values.size(); at++) {
        lowest = ranks[at] < ranks[lowest] ? at : lowest;
      }
      if (ranks[lowest] == NEVER) {
        return Arrays.copyOf(picked, size);
      }
      picked[size] = values.hashAt(lowest);
      ranks[lowest] = NEVER;
    }
    return picked;
  }

  private Values wordsOf(String operation) {
    if (words.size() > MOST_OPERATIONS) {
      words.clear();
    }
    return words.computeIfAbsent(operation, CluePicker::pathOf);
  }

  private static Values pathOf(String operation) {
    Values segments = new Values();
    int slash = operation.indexOf('/');
    byte[] path = operation.substring(slash < 0 ? operation.length() : slash).getBytes(UTF_8);
    segments.addUrl(path, 0, path.length);
    return segments;
  }

  /** The first place of the value, or {@link Values#MOST}. */
  private static int indexOf(long hash, Values values) {
    for (int at = 0; at < values.size(); at++) {
      if (values.hashAt(at) == hash) {
        return at;
      }
    }
    return Values.MOST;
  }
}

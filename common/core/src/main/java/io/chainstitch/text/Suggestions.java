package io.chainstitch.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;

/** Finds the word that a mistyped one was probably meant to be. */
public final class Suggestions {
  private static final int LONGEST_WORD = 100;

  private Suggestions() {}

  /** The nearest known word that is at most so many edits away. */
  public static Optional<String> nearest(String typed, Collection<String> known, int maxEdits) {
    if (typed.length() > LONGEST_WORD) {
      return Optional.empty();
    }
    return known.stream()
        .sorted()
        .min(Comparator.comparingInt(word -> edits(typed, word)))
        .filter(word -> edits(typed, word) <= maxEdits);
  }

  /** "; did you mean X?" for the end of a message, or nothing if no known word is near. */
  public static String didYouMean(String typed, Collection<String> known) {
    return nearest(typed, known, Math.max(2, typed.length() / 3))
        .map(word -> "; did you mean " + word + "?")
        .orElse("");
  }

  private static int edits(String from, String to) {
    int[] row = new int[to.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j < row.length; j++) {
        int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}

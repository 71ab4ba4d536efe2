package io.chainstitch.benchmarks.chaos;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;

/** How many records are lost, repeated and wrong, over all the places that were compared. */
final class Verdict {
  private static final int EXAMPLES_PER_PLACE = 3;

  private final List<String> lines = new ArrayList<>();
  private final List<String> passed = new ArrayList<>();
  private final List<String> failed = new ArrayList<>();
  private long lost;
  private long repeated;
  private long wrong;

  /** A record is wrong if none with its key is expected, or if that one does not agree with it. */
  <T> void compare(
      String place,
      Collection<T> expected,
      Collection<T> actual,
      Function<T, Object> key,
      BiPredicate<T, T> agree) {
    Map<Object, T> byKey = new HashMap<>();
    expected.forEach(record -> byKey.put(key.apply(record), record));
    Set<Object> seen = new HashSet<>();
    List<String> twice = new ArrayList<>();
    List<String> differing = new ArrayList<>();
    for (T record : actual) {
      T right = byKey.get(key.apply(record));
      if (!seen.add(key.apply(record))) {
        twice.add("repeated: " + record);
      } else if (right == null || !agree.test(right, record)) {
        differing.add("wrong: " + record + (right == null ? "" : " should be " + right));
      }
    }
    byKey.keySet().removeAll(seen);
    List<String> missing = byKey.values().stream().map(record -> "lost: " + record).toList();
    lost += missing.size();
    repeated += twice.size();
    wrong += differing.size();
    (missing.size() + twice.size() + differing.size() == 0 ? passed : failed).add(place);
    lines.add(
        "%s: %,d expected, %,d lost, %,d repeated, %,d wrong"
            .formatted(place, expected.size(), missing.size(), twice.size(), differing.size()));
    for (List<String> examples : List.of(missing, twice, differing)) {
      examples.stream()
          .limit(EXAMPLES_PER_PLACE)
          .forEach(example -> lines.add("  " + example.replaceAll("\\s+", " ")));
    }
  }

  long lost() {
    return lost;
  }

  long repeated() {
    return repeated;
  }

  long wrong() {
    return wrong;
  }

  /** The places where nothing is lost, repeated or wrong. */
  List<String> passed() {
    return passed;
  }

  List<String> failed() {
    return failed;
  }

  /** The counts of each place, with a few examples. */
  List<String> lines() {
    return lines;
  }
}

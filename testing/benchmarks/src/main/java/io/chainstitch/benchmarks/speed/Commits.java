package io.chainstitch.benchmarks.speed;

import java.util.ArrayList;
import java.util.List;

/**
 * The moments at which a topic's committed records grew. Output appears a checkpoint at a time, so
 * a rate is true only from one such moment to another.
 */
final class Commits {
  /** The subtasks of a job commit one checkpoint within this time of each other. */
  static final double SAME_COMMIT_S = 2;

  private final List<Commit> commits = new ArrayList<>();

  private record Commit(double atS, long records, double cpuS) {}

  void observe(double atS, long records, double cpuS) {
    Commit last =
        commits.isEmpty()
            ? new Commit(Double.NEGATIVE_INFINITY, 0, 0)
            : commits.get(commits.size() - 1);
    if (records > last.records && atS - last.atS < SAME_COMMIT_S) {
      commits.set(commits.size() - 1, new Commit(last.atS, records, last.cpuS));
    } else if (records > last.records) {
      commits.add(new Commit(atS, records, cpuS));
    }
  }

  /** Infinite if there was none. */
  double firstS() {
    return commits.isEmpty() ? Double.POSITIVE_INFINITY : commits.get(0).atS;
  }

  /** From the first commit in a stretch of time to the last. */
  Span between(double fromS, double toS) {
    List<Commit> inside =
        commits.stream().filter(commit -> commit.atS >= fromS && commit.atS <= toS).toList();
    if (inside.size() < 2) {
      return new Span(0, 0, 0);
    }
    Commit first = inside.get(0);
    Commit last = inside.get(inside.size() - 1);
    return new Span(last.atS - first.atS, last.records - first.records, last.cpuS - first.cpuS);
  }

  record Span(double seconds, long records, double cpuS) {
    double perSecond() {
      return records / seconds;
    }
  }
}

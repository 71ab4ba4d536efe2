package io.chainstitch.cli.run;

import io.chainstitch.link.LinkedCall;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Counts results for the line that ends a run. */
final class Summary {
  private final AtomicLong calls = new AtomicLong();
  private long edges;
  private long roots;
  private long ambiguous;
  private long overlong;
  private long truncated;
  private @Nullable LinkedCall last;

  void add(LinkedCall result) {
    calls.incrementAndGet();
    last = result;
    edges += result.parentCount();
    roots += result.parentCount() == 0 ? 1 : 0;
    ambiguous += result.parentCount() > 1 ? 1 : 0;
    overlong += result.sent().isOverlong() ? 1 : 0;
    truncated += result.sent().isTruncated() || result.received().isTruncated() ? 1 : 0;
  }

  /** Any thread may ask. */
  long calls() {
    return calls.get();
  }

  long lastEndMs() {
    return last == null ? 0 : last.call().endMs();
  }

  String line(long accepted, long rejected) {
    return ("calls: " + calls + ", edges: " + edges + ", roots: " + roots)
        + (", ambiguous: " + ambiguous + ", rejected: " + rejected)
        + unlessZero("repeats", accepted - calls())
        + unlessZero("overlong", overlong)
        + unlessZero("truncated", truncated);
  }

  private static String unlessZero(String label, long count) {
    return count == 0 ? "" : ", " + label + ": " + count;
  }
}

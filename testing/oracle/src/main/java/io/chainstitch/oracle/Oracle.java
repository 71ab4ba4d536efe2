package io.chainstitch.oracle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The rule by brute force: every call against every other call at its hosts.
 *
 * <p>Addresses are compared as text. Lists are cut by count only, and where calls that start
 * together straddle the cut, those next to the kept ones stay.
 */
public record Oracle(long maxLatency, long skew, int maxLinks) {
  public static final Oracle DEFAULT = new Oracle(20_000, 0, 10_000);

  private static final Comparator<Row> LIST_ORDER =
      Comparator.comparingLong(Row::start)
          .thenComparing(row -> row.id().codePoints().toArray(), Arrays::compare);

  /** One result for each distinct call, in no particular order. */
  public List<Result> link(Collection<Row> input) {
    List<Row> calls = input.stream().distinct().sorted(LIST_ORDER).toList();
    Map<String, List<Row>> sentBy = calls.stream().collect(Collectors.groupingBy(Row::src));
    Map<String, List<Row>> receivedBy = calls.stream().collect(Collectors.groupingBy(Row::dst));
    List<Result> results = new ArrayList<>();
    for (Row call : calls) {
      List<Row> parents =
          receivedBy.getOrDefault(call.src(), List.of()).stream()
              .filter(other -> isParent(other, call))
              .toList();
      List<Row> children =
          sentBy.getOrDefault(call.dst(), List.of()).stream()
              .filter(other -> isParent(call, other))
              .toList();
      List<String> flags = new ArrayList<>();
      if (call.latency() > maxLatency) {
        flags.add("OVERLONG");
      }
      if (parents.size() > maxLinks || children.size() > maxLinks) {
        flags.add("TRUNCATED");
      }
      results.add(
          new Result(
              call,
              nearest(parents, call),
              nearest(children, call),
              parents.size(),
              children.size(),
              flags));
    }
    return results;
  }

  public boolean isParent(Row parent, Row child) {
    return parent.start() <= child.start() + skew
        && parent.end() + skew >= child.end()
        && (parent.latency() <= maxLatency || parent.end() - child.end() <= maxLatency)
        && parent.dst().equals(child.src())
        && !List.of("-", "?", "(?)", "unknown", "null", "0.0.0.0", "::").contains(child.src())
        && !parent.equals(child);
  }

  /** Drops the farther end of the list until it fits; of two as far, the earlier. */
  private List<String> nearest(List<Row> linked, Row call) {
    int first = 0;
    int last = linked.size() - 1;
    while (last - first >= maxLinks) {
      long before = call.start() - linked.get(first).start();
      long after = linked.get(last).start() - call.start();
      if (before > 0 && before >= after) {
        first++;
      } else {
        last--;
      }
    }
    return linked.subList(first, last + 1).stream().map(Row::id).toList();
  }
}

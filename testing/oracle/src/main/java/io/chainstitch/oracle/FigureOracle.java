package io.chainstitch.oracle;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Window figures and top tables by brute force, as lines of JSON: every call is kept, grouped and
 * sorted. Addresses are compared as text, and must need no escapes.
 */
public record FigureOracle(long window, int top, long topWindow, long maxLatency) {
  public static final FigureOracle DEFAULT = new FigureOracle(7_000, 10, 120_000, 20_000);

  private static final Pattern PERCENTILE = Pattern.compile("(\"p\\d\\d_ms\":)(\\d+)");

  /** The figures of the distinct calls, and of chains given as their calls, the root first. */
  public List<String> figures(Collection<Row> input, Collection<List<Row>> chains) {
    return detailedFigures(input.stream().distinct().map(DetailedRow::of).toList(), chains);
  }

  /** The same, of distinct calls with details. */
  public List<String> detailedFigures(List<DetailedRow> calls, Collection<List<Row>> chains) {
    List<String> lines = windows(calls);
    calls.stream()
        .map(DetailedRow::row)
        .collect(groupingBy(call -> Math.floorDiv(call.end(), topWindow) * topWindow))
        .forEach((start, inWindow) -> addTables(start, inWindow, lines));
    chains.stream()
        .collect(groupingBy(chain -> Math.floorDiv(lastEnd(chain), topWindow) * topWindow))
        .forEach((start, inWindow) -> lines.add(slowest(start, inWindow)));
    return lines;
  }

  /** The windows of distinct calls, with no top tables and no limit on operations. */
  public List<String> windows(List<DetailedRow> calls) {
    Map<String, List<DetailedRow>> groups = new HashMap<>();
    for (DetailedRow call : calls) {
      long start = Math.floorDiv(call.row().end(), window) * window;
      List<String> heads = new ArrayList<>();
      heads.add(head("host", start, window) + "\"dst_ip\":\"" + call.row().dst() + "\"");
      heads.add(head("link", start, window) + link(call.row()));
      String service =
          "\"service\":\"" + (call.service().isEmpty() ? call.row().dst() : call.service()) + "\"";
      if (!call.service().isEmpty()) {
        heads.add(head("service", start, window) + service);
      }
      if (!call.operation().isEmpty()) {
        String operation = ",\"operation\":\"" + call.operation() + "\"";
        heads.add(head("operation", start, window) + service + operation);
      }
      heads.forEach(head -> groups.computeIfAbsent(head, none -> new ArrayList<>()).add(call));
    }
    List<String> lines = new ArrayList<>();
    groups.forEach(
        (head, group) ->
            lines.add(
                head
                    + latencies(group.stream().map(DetailedRow::row).toList())
                    + errors(group)
                    + "}"));
    return lines;
  }

  /**
   * What is missing, extra or repeated among the actual lines. All must be exact but a percentile
   * of 512 ms or more, which may be off by 0.2%.
   */
  public static List<String> differences(Collection<String> expected, Collection<String> actual) {
    Map<String, String> open = new HashMap<>();
    expected.forEach(line -> open.put(PERCENTILE.matcher(line).replaceAll("$1"), line));
    List<String> differences = new ArrayList<>();
    for (String line : actual) {
      String twin = open.remove(PERCENTILE.matcher(line).replaceAll("$1"));
      if (twin == null) {
        differences.add("unexpected or repeated: " + line);
      } else if (!percentilesAgree(twin, line)) {
        differences.add("percentiles of " + line + " should be those of " + twin);
      }
    }
    open.values().forEach(line -> differences.add("missing: " + line));
    return differences;
  }

  private static boolean percentilesAgree(String expected, String actual) {
    Matcher exact = PERCENTILE.matcher(expected);
    Matcher given = PERCENTILE.matcher(actual);
    while (exact.find() && given.find()) {
      long ms = Long.parseLong(exact.group(2));
      if (Math.abs(Long.parseLong(given.group(2)) - ms) > (ms < 512 ? 0 : ms / 500)) {
        return false;
      }
    }
    return true;
  }

  private static String errors(List<DetailedRow> calls) {
    long failed = calls.stream().filter(DetailedRow::failed).count();
    return calls.stream().noneMatch(DetailedRow::hasOutcome)
        ? ""
        : ",\"errors\":" + failed + ",\"error_rate\":" + (double) failed / calls.size();
  }

  private String latencies(List<Row> calls) {
    List<Long> sorted = calls.stream().map(Row::latency).sorted().toList();
    BigDecimal count = BigDecimal.valueOf(calls.size());
    return (",\"calls\":" + calls.size())
        + (",\"avg_ms\":" + total(calls).divide(count, MathContext.DECIMAL128).doubleValue())
        + (",\"max_ms\":" + sorted.get(sorted.size() - 1))
        + (",\"p50_ms\":" + percentile(sorted, 50))
        + (",\"p95_ms\":" + percentile(sorted, 95))
        + (",\"p99_ms\":" + percentile(sorted, 99))
        + (",\"overlong_calls\":" + count(calls, call -> call.latency() > maxLatency));
  }

  private static long percentile(List<Long> sorted, int percent) {
    int rank = 1;
    while (rank * 100L < (long) percent * sorted.size()) {
      rank++;
    }
    return sorted.get(rank - 1);
  }

  private void addTables(long start, List<Row> calls, List<String> lines) {
    List<Entry> byCalls = new ArrayList<>();
    List<Entry> byTime = new ArrayList<>();
    for (List<Row> ofLink : byLink(calls)) {
      Row first = ofLink.get(0);
      long total = total(ofLink).longValueExact();
      String json = link(first) + ",\"calls\":" + ofLink.size() + ",\"total_ms\":" + total;
      byCalls.add(new Entry(ofLink.size(), first.src() + " " + first.dst(), json));
      byTime.add(new Entry(total, first.src() + " " + first.dst(), json));
    }
    List<Entry> byCallers = new ArrayList<>();
    for (List<Row> ofHost : calls.stream().collect(groupingBy(Row::dst)).values()) {
      String host = ofHost.get(0).dst();
      long callers = ofHost.stream().map(Row::src).distinct().count();
      String json =
          "\"dst_ip\":\"" + host + "\",\"callers\":" + callers + ",\"calls\":" + ofHost.size();
      byCallers.add(new Entry(callers, host, json));
    }
    lines.add(table(start, "\"links_by_calls\"", byCalls));
    lines.add(table(start, "\"links_by_total_ms\"", byTime));
    lines.add(table(start, "\"hosts_by_callers\"", byCallers));
    Map<String, List<Row>> byEitherEnd = new HashMap<>();
    for (Row call : calls) {
      Stream.of(call.src(), call.dst())
          .distinct()
          .forEach(host -> byEitherEnd.computeIfAbsent(host, none -> new ArrayList<>()).add(call));
    }
    byEitherEnd.forEach((host, ofHost) -> lines.add(peers(start, host, ofHost)));
  }

  private String peers(long start, String host, List<Row> calls) {
    List<Entry> entries = new ArrayList<>();
    calls.stream()
        .collect(groupingBy(call -> call.src().equals(host) ? call.dst() : call.src()))
        .forEach(
            (peer, shared) -> {
              String json =
                  ("\"peer\":\"" + peer + "\",\"calls\":" + shared.size())
                      + (",\"calls_in\":" + count(shared, call -> call.dst().equals(host)))
                      + (",\"calls_out\":" + count(shared, call -> call.src().equals(host)));
              entries.add(new Entry(shared.size(), peer, json));
            });
    return table(start, "\"peers_by_calls\",\"host\":\"" + host + "\"", entries);
  }

  private String slowest(long start, List<List<Row>> chains) {
    Comparator<List<Row>> ties =
        Comparator.<List<Row>>comparingLong(chain -> chain.get(0).start())
            .thenComparing(chain -> chain.get(0).id())
            .thenComparing(chain -> chain.get(0).src())
            .thenComparing(chain -> chain.get(0).dst())
            .thenComparingInt(List::size);
    List<Entry> entries = new ArrayList<>();
    for (List<Row> chain : chains.stream().sorted(ties).toList()) {
      Row root = chain.get(0);
      String json =
          ("\"root_id\":\"" + root.id() + "\"," + link(root) + ",\"start_at_ms\":" + root.start())
              + (",\"calls\":" + chain.size() + ",\"total_ms\":" + root.latency());
      entries.add(new Entry(root.latency(), "", json));
    }
    return table(start, "\"chains_by_total_ms\"", entries);
  }

  private String table(long start, String by, List<Entry> entries) {
    return head("top", start, topWindow)
        + ("\"by\":" + by + ",\"entries\":")
        + entries.stream()
            .sorted(comparing(Entry::score).reversed().thenComparing(Entry::tie))
            .limit(top)
            .map(entry -> "{" + entry.json() + "}")
            .collect(joining(",", "[", "]}"));
  }

  private static String head(String kind, long start, long size) {
    return ("{\"kind\":\"" + kind + "\"")
        + (",\"window_start_ms\":" + start + ",\"window_end_ms\":" + (start + size) + ",");
  }

  private static String link(Row call) {
    return "\"src_ip\":\"" + call.src() + "\",\"dst_ip\":\"" + call.dst() + "\"";
  }

  private static Collection<List<Row>> byLink(List<Row> calls) {
    return calls.stream().collect(groupingBy(call -> List.of(call.src(), call.dst()))).values();
  }

  private static BigDecimal total(List<Row> calls) {
    return calls.stream()
        .map(call -> BigDecimal.valueOf(call.latency()))
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  private static long count(List<Row> calls, Predicate<Row> which) {
    return calls.stream().filter(which).count();
  }

  private static long lastEnd(List<Row> chain) {
    return chain.stream().mapToLong(call -> call.start() + call.latency()).max().orElseThrow();
  }

  private record Entry(long score, String tie, String json) {}
}

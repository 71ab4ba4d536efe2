package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Placeholders;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * The offsets between clocks that chains would allow for, in words. It looks at the first calls.
 */
public final class ClockOffsets {
  private static final int MOST_CALLS = 100_000;

  /** Less may be the network's doing. */
  private static final long LEAST_MEASURED_US = 500;

  private final Rule rule;
  private final Map<String, ByteWriter> hosts = new TreeMap<>();
  private final Map<String, Map<String, List<Long>>> measured = new TreeMap<>();
  private int calls;

  public ClockOffsets(Rule rule) {
    this.rule = rule;
  }

  /** Calls should come roughly in order of time. */
  public void add(Call call) {
    if (calls == MOST_CALLS) {
      return;
    }
    calls++;
    RecentCalls.writeSent(call, entriesOf(call.srcHost()));
    RecentCalls.writeReceived(call, entriesOf(call.dstHost()));
    if (call.details().hasCalleeMicros()) {
      measured
          .computeIfAbsent(call.srcHost(), unused -> new TreeMap<>())
          .computeIfAbsent(call.dstHost(), unused -> new ArrayList<>())
          .add(Clocks.measuredUs(call));
    }
  }

  /** A sentence for each offset. The hosts in them are users' text, and are not escaped. */
  public List<String> lines() {
    Set<String> lines = new LinkedHashSet<>();
    measured.forEach((caller, callees) -> callees.forEach(describing(caller, lines)));
    hosts.forEach((host, entries) -> estimate(host, entries, lines));
    return new ArrayList<>(lines);
  }

  /** What a call that was seen at both ends says of their clocks, or nothing. */
  public static List<String> measuredBy(Call call) {
    Set<String> lines = new LinkedHashSet<>();
    if (call.details().hasCalleeMicros()) {
      describing(call.srcHost(), lines)
          .accept(call.dstHost(), Collections.singletonList(Clocks.measuredUs(call)));
    }
    return new ArrayList<>(lines);
  }

  /** For calls like this one, which were moved by so much to fit the others at that host. */
  public static String moved(Call call, String host, long movedUs) {
    return ("the calls from " + call.srcHost() + " to " + call.dstHost())
        + (" are timed about " + millis(movedUs) + (movedUs > 0 ? " early" : " late"))
        + (" for the other calls at " + host);
  }

  private static BiConsumer<String, List<Long>> describing(String caller, Set<String> lines) {
    return (callee, measures) -> {
      long aheadUs = Clocks.median(measures);
      if (Math.abs(aheadUs) >= LEAST_MEASURED_US) {
        lines.add(
            ("the clock of " + callee + " is " + millis(aheadUs))
                + ((aheadUs > 0 ? " ahead of" : " behind") + " that of " + caller)
                + ", by calls that were seen at both ends");
      }
    };
  }

  private void estimate(String host, ByteWriter entries, Set<String> lines) {
    List<Parent> parents = new ArrayList<>();
    List<Child> children = new ArrayList<>();
    RecentCalls.read(new ByteReader(entries.array(), 0, entries.size()), parents, children);
    if (parents.isEmpty() || Placeholders.contains(host)) {
      return;
    }
    children.sort(Child.SENDING_ORDER);
    new Clocks().correct(rule, parents, children, child -> true, true);
    List<HostCall> all = new ArrayList<>(parents);
    all.addAll(children);
    for (HostCall one : all) {
      if (one.movedUs != 0) {
        lines.add(moved(one.call, host, one.movedUs));
      }
    }
  }

  private ByteWriter entriesOf(String host) {
    return hosts.computeIfAbsent(host, unused -> new ByteWriter());
  }

  private static String millis(long us) {
    return String.format(Locale.ROOT, "%.1f ms", Math.abs(us) / 1e3);
  }
}

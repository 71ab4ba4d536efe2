package io.chainstitch.cli.explain;

import static java.util.Objects.requireNonNull;

import io.chainstitch.analytics.parent.Choice;
import io.chainstitch.analytics.parent.ClockOffsets;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.Wire;
import io.chainstitch.text.SafeText;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers what there is to say about one call, and says it. */
final class Explanation {
  /** A call that has no parent at all is worth a wider search. */
  private static final long WIDEST_MISS_MS = 100;

  private static final long WIDEST_MISS_OF_A_ROOT_MS = 1_000;
  private static final int MOST_LISTED = 10;

  private final Rule rule;
  private final Call call;
  private @Nullable LinkedCall result;
  private @Nullable Choice choice;
  private @Nullable Chain chain;
  private int marked;
  private final Set<String> linkedIds = new HashSet<>();
  private @Nullable NearMisses parents;
  private @Nullable NearMisses children;
  private @Nullable NearMisses parentsOfRoot;

  Explanation(Rule rule, Call call) {
    this.rule = rule;
    this.call = call;
  }

  void see(LinkedCall linked) {
    result = linked.call().equals(call) ? linked : result;
  }

  void see(Choice chosen) {
    choice = chosen.call().equals(call) ? chosen : choice;
  }

  /** Takes a chain with all its parts in one. */
  void see(Chain whole) {
    for (int at = 0; choice != null && chain == null && at < whole.getHopsCount(); at++) {
      if (isOfCall(whole.getHops(at))) {
        chain = whole;
        marked = at;
        linkedIds.add(whole.getHops(at).getParentId());
        whole.getHopsList().stream()
            .filter(hop -> hop.getParentId().equals(call.id()))
            .forEach(hop -> linkedIds.add(hop.getId()));
        startLookingForNearMisses(whole.getHops(0));
      }
    }
  }

  boolean hasChain() {
    return chain != null;
  }

  /** Takes every call once more, when the chain is known. */
  void considerAsNearMiss(Call other) {
    // A miss that the clocks' offsets have mended needs no cure.
    if (!linkedIds.contains(other.id())) {
      requireNonNull(parents).consider(other);
      requireNonNull(children).consider(other);
    }
    if (parentsOfRoot != null) {
      parentsOfRoot.consider(other);
    }
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(
        SafeText.escape(call.id() + "  " + call.srcIp() + " -> " + call.dstIp())
            + (", " + call.latencyMs() + " ms from " + Instant.ofEpochMilli(call.startMs())));
    addDetails(lines);
    addChain(requireNonNull(chain), lines);
    addParents(requireNonNull(result), requireNonNull(choice), lines);
    addClocks(requireNonNull(choice), lines);
    addChildren(requireNonNull(result), lines);
    List<String> misses = new ArrayList<>(requireNonNull(parents).lines());
    misses.addAll(requireNonNull(children).lines());
    addSection(misses.isEmpty() ? "Near misses: none" : "Near misses:", misses, lines);
    if (parentsOfRoot != null && !parentsOfRoot.lines().isEmpty()) {
      String root = SafeText.escape(requireNonNull(chain).getRootId());
      addSection("Near misses above the root, " + root + ":", parentsOfRoot.lines(), lines);
    }
    return lines;
  }

  private boolean isOfCall(Hop hop) {
    return hop.getStartAtMs() == call.startMs()
        && hop.getLatencyMsec() == call.latencyMs()
        && hop.getId().equals(call.id())
        && hop.getSrcIp().equals(call.srcIp())
        && hop.getDstIp().equals(call.dstIp())
        && hop.getStartAtUs() == call.details().startUs()
        && hop.getEndAtUs() == call.details().endUs();
  }

  private void startLookingForNearMisses(Hop root) {
    parents =
        NearMisses.ofParents(rule, call, marked == 0 ? WIDEST_MISS_OF_A_ROOT_MS : WIDEST_MISS_MS);
    children = NearMisses.ofChildren(rule, call, WIDEST_MISS_MS);
    if (marked > 0) {
      Call rootCall =
          Call.of(
                  root.getId(),
                  root.getSrcIp(),
                  root.getDstIp(),
                  root.getStartAtMs(),
                  root.getLatencyMsec())
              .withDetails(Details.of(root));
      parentsOfRoot = NearMisses.ofParents(rule, rootCall, WIDEST_MISS_OF_A_ROOT_MS);
    }
  }

  private void addDetails(List<String> lines) {
    call.details()
        .copyTo(Wire.Call.newBuilder())
        .getAllFields()
        .forEach(
            (field, value) -> {
              if (!field.isMapField()) {
                lines.add(SafeText.escape("  " + field.getName() + ": " + value));
              }
            });
    call.details()
        .tags()
        .forEach((key, value) -> lines.add(SafeText.escape("  tags." + key + ": " + value)));
  }

  private void addChain(Chain whole, List<String> lines) {
    lines.add("");
    lines.add(
        ("Chain: " + count(whole.getHopCount(), "call") + ", " + whole.getTotalMs() + " ms.")
            + " The critical path is solid.");
    lines.addAll(new ChainDrawing(whole.getHopsList(), marked).lines());
    if (whole.getFlagsList().contains(Chain.Flag.HEADLESS)) {
      lines.add(
          "  Its head is probably missing: calls from "
              + (SafeText.escape(whole.getHops(0).getSrcIp()) + " usually have a parent."));
    }
    if (whole.getFlagsList().contains(Chain.Flag.OWN)) {
      lines.add(
          "  Its root is part of no request: "
              + (SafeText.escape(whole.getHops(0).getSrcIp()) + " made it for itself."));
    }
    if (whole.getFlagsList().contains(Chain.Flag.OVERLONG)) {
      lines.add(
          "  It holds a call longer than --max-latency, whose early children are not linked.");
    }
  }

  private void addParents(LinkedCall linked, Choice chosen, List<String> lines) {
    String host = SafeText.escape(call.srcIp());
    List<String> rows = new ArrayList<>();
    List<Choice.Rival> rivals = chosen.rivals();
    int listed = 0;
    for (Choice.Rival rival : rivals) {
      if (rival.isChosen() || listed < MOST_LISTED) {
        listed++;
        addRival(rival, rows);
      }
    }
    if (listed > 0 && linked.parentCount() > listed) {
      rows.add("and " + (linked.parentCount() - listed) + " more, which are less likely");
    }
    if (chosen.parent() == null) {
      String verdict = linked.parentCount() + listed == 0 ? "It is a root: " : "None is chosen: ";
      chosen.evidenceForRoot().forEach(reason -> rows.add(verdict + reason + "."));
    } else if (marked == 0) {
      rows.add("The choices made a cycle, which was cut above this call.");
    }
    String contain = linked.parentCount() == 1 ? " contains it" : " contain it";
    String title =
        linked.parentCount() > 0
            ? count(linked.parentCount(), "call") + " to " + host + contain
            : (listed > 0 ? "none by the rule" : "none")
                + ", as no call to "
                + host
                + " contains it";
    addSection("Parents: " + title, rows, lines);
  }

  private void addRival(Choice.Rival rival, List<String> rows) {
    Call parent = rival.parent();
    rows.add(
        String.format("%4s  ", ChainDrawing.percent(rival.confidence()))
            + SafeText.escape(parent.id() + "  from " + parent.srcIp())
            + (", starts " + offset(parent.startMs() - call.startMs()))
            + (" and ends " + offset(parent.endMs() - call.endMs()))
            + (rival.isChosen() ? "  (chosen)" : ""));
    List<String> evidence = rival.evidence();
    if (rival.isChosen() || !evidence.isEmpty()) {
      String reasons = evidence.isEmpty() ? "timing alone" : String.join("; ", evidence);
      rows.add("      evidence: " + SafeText.escape(reasons));
    }
  }

  private void addClocks(Choice chosen, List<String> lines) {
    List<String> rows = new ArrayList<>(ClockOffsets.measuredBy(call));
    if (chosen.movedUs() != 0) {
      rows.add(ClockOffsets.moved(call, call.srcHost(), chosen.movedUs()));
    }
    for (Choice.Rival rival : chosen.rivals()) {
      if (rival.isChosen()) {
        rows.addAll(ClockOffsets.measuredBy(rival.parent()));
        if (rival.movedUs() != 0) {
          rows.add(ClockOffsets.moved(rival.parent(), call.srcHost(), rival.movedUs()));
        }
      }
    }
    if (!rows.isEmpty()) {
      addSection("Clocks:", rows.stream().map(SafeText::escape).toList(), lines);
    }
  }

  private void addChildren(LinkedCall linked, List<String> lines) {
    List<Hop> hops = requireNonNull(chain).getHopsList();
    int depth = hops.get(marked).getDepth();
    long own =
        hops.stream()
            .skip(marked + 1L)
            .takeWhile(hop -> hop.getDepth() > depth)
            .filter(hop -> hop.getDepth() == depth + 1)
            .count();
    String host = SafeText.escape(call.dstIp());
    String title =
        linked.childCount() + own == 0
            ? "Children: none, as it contains no call from " + host
            : ("Children: it contains " + count(linked.childCount(), "call") + " from " + host)
                + (", and is the likeliest parent of " + own);
    addSection(title, List.of(), lines);
  }

  private static void addSection(String title, List<String> rows, List<String> lines) {
    lines.add("");
    lines.add(title);
    rows.forEach(row -> lines.add("  " + row));
  }

  private static String offset(long ms) {
    return ms == 0 ? "with it" : Math.abs(ms) + " ms " + (ms < 0 ? "earlier" : "later");
  }

  private static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}

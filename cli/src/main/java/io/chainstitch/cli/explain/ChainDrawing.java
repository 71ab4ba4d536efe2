package io.chainstitch.cli.explain;

import io.chainstitch.call.Outcome;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.text.SafeText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Draws a chain as a tree with time bars. Ids come last, so that no width can spoil a column. */
final class ChainDrawing {
  private static final int BAR_CELLS = 30;
  private static final int MOST_INDENTS = 16;

  /** Of a long chain, so many hops are drawn at its start and on either side of the marked one. */
  private static final int NEIGHBOURS = 20;

  private static final String ROW = "%s %-" + (BAR_CELLS + 2) + "s %9s %9s %9s %10s  %s";

  private final List<Hop> hops;
  private final int marked;
  private final long fromMs;
  private final long spanMs;

  /** The hops are depth first. */
  ChainDrawing(List<Hop> hops, int marked) {
    this.hops = hops;
    this.marked = marked;
    fromMs = hops.stream().mapToLong(Hop::getStartAtMs).min().orElseThrow();
    long toMs = hops.stream().mapToLong(ChainDrawing::endMs).max().orElseThrow();
    spanMs = Math.max(1, toMs - fromMs);
  }

  static String percent(double confidence) {
    return Math.round(100 * confidence) + "%";
  }

  List<String> lines() {
    boolean[] last = lastOfSiblings();
    boolean[] drawn = drawn();
    List<String> lines = new ArrayList<>();
    lines.add(row(" ", "", "start", "latency", "self", "confidence", "call"));
    // For each depth on the way to the hop at hand, whether more siblings follow.
    boolean[] goesOn = new boolean[MOST_INDENTS + 1];
    int skipped = 0;
    for (int at = 0; at < hops.size(); at++) {
      Hop hop = hops.get(at);
      goesOn[Math.min(MOST_INDENTS, hop.getDepth())] = !last[at];
      if (drawn[at]) {
        addSkipped(lines, skipped);
        skipped = 0;
        lines.add(hopRow(hop, at == marked, branch(hop.getDepth(), goesOn)));
      } else {
        skipped++;
      }
    }
    addSkipped(lines, skipped);
    return lines;
  }

  private String hopRow(Hop hop, boolean isMarked, String branch) {
    return row(
        isMarked ? ">" : " ",
        bar(hop),
        String.format(Locale.ROOT, "%+d ms", hop.getStartAtMs() - hops.get(0).getStartAtMs()),
        hop.getLatencyMsec() + " ms",
        hop.getSelfMs() + " ms",
        hop.getDepth() == 0 ? "" : percent(hop.getConfidence()),
        branch
            + SafeText.escape(
                hop.getId() + "  " + hop.getSrcIp() + " -> " + hop.getDstIp() + task(hop)));
  }

  /** What the callee was asked to do and whether it failed, as far as the details say. */
  private static String task(Hop hop) {
    String service =
        hop.hasDstService() && !hop.getDstService().equals(hop.getDstIp())
            ? " (" + hop.getDstService() + ")"
            : "";
    String operation = hop.hasOperation() ? "  " + hop.getOperation() : "";
    return service
        + operation
        + (Outcome.hasFailed(hop) ? ("  FAILED " + hop.getStatus()).stripTrailing() : "");
  }

  private static void addSkipped(List<String> lines, int skipped) {
    if (skipped > 0) {
      lines.add(row(" ", "", "", "", "", "", "(" + skipped + " not drawn)"));
    }
  }

  private String bar(Hop hop) {
    int first = (int) Math.min(BAR_CELLS - 1, (hop.getStartAtMs() - fromMs) * BAR_CELLS / spanMs);
    int end =
        (int) Math.max(first + 1, Math.round((double) (endMs(hop) - fromMs) * BAR_CELLS / spanMs));
    String cell = hop.getCritical() ? "█" : "░";
    return "|" + " ".repeat(first) + cell.repeat(end - first) + " ".repeat(BAR_CELLS - end) + "|";
  }

  private static String branch(int depth, boolean[] goesOn) {
    StringBuilder branch = new StringBuilder();
    int indents = Math.min(MOST_INDENTS, depth);
    for (int level = 1; level < indents; level++) {
      branch.append(goesOn[level] ? "│  " : "   ");
    }
    if (depth > 0) {
      branch.append(goesOn[indents] ? "├─ " : "└─ ");
    }
    return depth > indents ? branch + "(depth " + depth + ") " : branch.toString();
  }

  private boolean[] lastOfSiblings() {
    boolean[] last = new boolean[hops.size()];
    boolean[] followed = new boolean[hops.size() + 1];
    for (int at = hops.size() - 1; at >= 0; at--) {
      int depth = hops.get(at).getDepth();
      last[at] = !followed[depth];
      followed[depth] = true;
      followed[depth + 1] = false;
    }
    return last;
  }

  /** The start of the chain, the marked hop's surroundings, and its nearest ancestors. */
  private boolean[] drawn() {
    boolean[] drawn = new boolean[hops.size()];
    int depth = hops.get(marked).getDepth();
    int ancestors = 0;
    for (int at = hops.size() - 1; at >= 0; at--) {
      drawn[at] =
          hops.size() <= 3 * NEIGHBOURS || at < NEIGHBOURS || Math.abs(at - marked) <= NEIGHBOURS;
      if (at < marked && hops.get(at).getDepth() < depth && ancestors++ < NEIGHBOURS) {
        depth--;
        drawn[at] = true;
      }
    }
    return drawn;
  }

  private static String row(Object... cells) {
    return String.format(Locale.ROOT, ROW, cells);
  }

  private static long endMs(Hop hop) {
    return hop.getStartAtMs() + hop.getLatencyMsec();
  }
}

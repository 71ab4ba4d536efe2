package io.chainstitch.analytics.chain;

import static java.util.Objects.requireNonNull;

import io.chainstitch.analytics.parent.Choice;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.time.Slices;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Joins links into chains, one slice at a time.
 *
 * <p>The calls of a chain share no id and no host, but they do share a stretch of time. So a link
 * is filed in the slice where its call ends, and most chains are whole within one. A parent whose
 * child ends in another slice is told so by a notice.
 *
 * <p>What is joined but is not a whole chain is a <em>piece</em>. A piece that lacks no child moves
 * to the slice of its parent. A piece that lacks one stays where it is, so the child can find it.
 * Each round thus takes a chain across one more slice border, and slices can be on any task.
 *
 * <p>The first rounds may be <em>quick</em>: they run when most hosts have chosen, and do not wait
 * for the rest. A host that has not sends word of each call that is still <em>open</em> there. A
 * piece with an open call stays where it is, as does one whose parent has not come, and the links
 * that come late join them in the first round that waits for all.
 *
 * <p>The last round has all slices in one place and in order, so there a piece crosses any number
 * of borders. Only a skewed clock lets a child end in a later slice than its parent; the parent
 * then waits in the last round, moving on a slice at a time.
 */
final class Stitcher {
  private static final int LINK = 1;
  private static final int NOTICE = 2;
  private static final int OPEN = 3;

  /** Children are lacking for so long only if edges or state were lost. */
  private static final long LONGEST_WAIT_MS = 600_000;

  /** A cycle is cut above the call that looks most like a root. */
  private static final Comparator<Link> ROOT_FIRST =
      Comparator.<Link>comparingLong(link -> -link.call.latencyMs())
          .thenComparingInt(link -> link.confidence)
          .thenComparing(link -> link.call, Call.LIST_ORDER);

  /** Takes entries for the slice that holds a time. */
  interface Shelf {
    void file(long timeMs, Consumer<ByteWriter> entries);
  }

  enum Round {
    QUICK,
    PATIENT,
    LAST
  }

  private final Round round;
  private final Shelf thisRound;
  private final Shelf nextRound;
  private final Consumer<Chain> chains;

  /** The last round has no next, and passes its pieces on to its own later slices. */
  Stitcher(Round round, Shelf thisRound, Shelf nextRound, Consumer<Chain> chains) {
    this.round = round;
    this.thisRound = thisRound;
    this.nextRound = round == Round.LAST ? thisRound : nextRound;
    this.chains = chains;
  }

  /** Files a choice for the first round. */
  static void file(Choice choice, Shelf firstRound) {
    Link link = new Link(choice);
    long endMs = link.call.endMs();
    firstRound.file(endMs, out -> write(link, endMs, out));
    Call parent = link.parent;
    if (parent != null && link.isDistant()) {
      firstRound.file(parent.endMs(), out -> writeNotice(parent, out));
    }
  }

  /** Tells the quick rounds that this call may yet be given a child. */
  static void fileOpen(Call parent, Shelf firstRound) {
    firstRound.file(parent.endMs(), out -> parent.writeTo(out.writeByte(OPEN)));
  }

  /**
   * Joins the slice's entries that are filed before {@code limitMs}, and files the others again.
   */
  void seal(long sliceMs, List<ByteReader> entries, long limitMs) {
    Map<Call, Link> links = read(entries, limitMs);
    for (Link link : links.values()) {
      Link above = link.parent == null ? null : links.get(link.parent);
      if (above != null) {
        link.above = above;
        above.below.add(link);
      }
    }
    for (Link link : links.values()) {
      if (link.above == null) {
        settle(sliceMs, link);
      }
    }
    for (Link link : links.values()) {
      if (!link.visited) {
        settle(sliceMs, breakCycleAbove(link));
      }
    }
  }

  private Map<Call, Link> read(List<ByteReader> entries, long limitMs) {
    Map<Call, Link> links = new LinkedHashMap<>();
    List<Call> noticed = new ArrayList<>();
    List<Call> open = new ArrayList<>();
    for (ByteReader in : entries) {
      while (in.hasMore()) {
        int kind = in.readByte();
        if (kind != LINK) {
          (kind == NOTICE ? noticed : open).add(Call.read(in));
          continue;
        }
        long timeMs = in.readVarLong();
        Link link = new Link(in);
        if (timeMs < limitMs) {
          links.putIfAbsent(link.call, link);
        } else {
          thisRound.file(timeMs, out -> write(link, timeMs, out));
        }
      }
    }
    for (Call parent : noticed) {
      Link link = links.get(parent);
      if (link != null) {
        link.distantChildren++;
      } else if (parent.endMs() >= limitMs) {
        thisRound.file(parent.endMs(), out -> writeNotice(parent, out));
      } else if (round == Round.QUICK) {
        nextRound.file(parent.endMs(), out -> writeNotice(parent, out));
      }
    }
    for (Call parent : open) {
      Link link = links.get(parent);
      if (link != null) {
        link.open = true;
      } else if (parent.endMs() >= limitMs) {
        fileOpen(parent, thisRound);
      }
    }
    return links;
  }

  /** Writes the piece under this link as a chain if it is whole, and passes it on if not. */
  private void settle(long sliceMs, Link top) {
    List<Link> piece = new ArrayList<>();
    piece.add(top);
    boolean lacking = false;
    for (int at = 0; at < piece.size(); at++) {
      Link link = piece.get(at);
      link.visited = true;
      piece.addAll(link.below);
      lacking |= link.lacksChildren() && link.call.endMs() + LONGEST_WAIT_MS > sliceMs;
      lacking |= link.open && round == Round.QUICK;
    }
    boolean lastRound = round == Round.LAST;
    Call parent = top.parent;
    long nextSliceMs = sliceMs + Slices.LENGTH_MS;
    if (!lacking && parent != null && parent.endMs() >= nextSliceMs) {
      pass(piece, parent.endMs());
    } else if (lacking || (parent != null && !lastRound)) {
      pass(piece, lastRound ? nextSliceMs : Math.max(sliceMs, top.call.endMs()));
    } else {
      if (parent != null) {
        // The parent's own link never came: the edge topic has lost its sent side.
        top.cutFromParent();
        top.headless = true;
      }
      ChainWriter.write(top, piece, chains);
    }
  }

  private void pass(List<Link> piece, long timeMs) {
    nextRound.file(timeMs, out -> piece.forEach(link -> write(link, timeMs, out)));
  }

  /** Cuts the cycle that this link is in or hangs from, and returns the new root. */
  private static Link breakCycleAbove(Link start) {
    Link inCycle = start;
    while (!inCycle.visited) {
      inCycle.visited = true;
      inCycle = requireNonNull(inCycle.above);
    }
    Link root = inCycle;
    for (Link link = requireNonNull(inCycle.above);
        link != inCycle;
        link = requireNonNull(link.above)) {
      root = ROOT_FIRST.compare(link, root) < 0 ? link : root;
    }
    root.cutFromParent();
    return root;
  }

  private static void write(Link link, long timeMs, ByteWriter out) {
    link.writeTo(out.writeByte(LINK).writeVarLong(timeMs));
  }

  private static void writeNotice(Call parent, ByteWriter out) {
    parent.writeTo(out.writeByte(NOTICE));
  }
}

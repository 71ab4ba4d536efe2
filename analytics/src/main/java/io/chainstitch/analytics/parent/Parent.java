package io.chainstitch.analytics.parent;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call that a host received, while children may be chosen for it. */
final class Parent extends HostCall {
  /** The first byte of a parent in a step's entries. */
  static final int KIND = 2;

  /** What follows the call in an entry. Milliseconds are only read, from the state of 0.1.0. */
  private static final int NO_PROGRESS = 0;

  private static final int PROGRESS_IN_MS = 1;
  private static final int PROGRESS_IN_US = 2;

  /** Added to those where the clues of its settled children come first. */
  private static final int INHERITED = 4;

  private static final int MOST_INHERITED = 16;

  static final Comparator<Parent> BY_NUMBER = (a, b) -> Integer.compare(a.number, b.number);

  private static final int[] NO_CLUES = {};

  /** In {@link Child#SENDING_ORDER}. */
  final List<Candidate> candidates = new ArrayList<>();

  /** The children that it is chosen for and that are not settled, in the same order. */
  final List<Child> taken = new ArrayList<>();

  /**
   * How far its sequence of callees is trusted in learning, from 1 down. Sequences that were mixed
   * up in a crowd would otherwise teach the model to expect them.
   */
  double clarity = 1;

  /** Its place in the {@link ParentIndex}. */
  int number;

  /** For {@link Exchanges}: when its children last changed. */
  int changedAt;

  /** Whether a child that is held over may need it, however long ago it ended. */
  boolean awaited;

  private int @Nullable [] clues;

  /** The latest clues of its settled children, which a later child may repeat. */
  private int[] inherited = NO_CLUES;

  /** After the children that are settled. Null until it is first needed. */
  private @Nullable ParentProgress progress;

  /** Reads an entry whose first byte has been read. */
  Parent(ByteReader in) {
    super(Call.read(in));
    Details details = call.details();
    if (details.hasCalleeMicros()) {
      // These are by the host's own clock. What the rule puts inside the call stays inside.
      startUs = Micros.of(details.calleeStartUs());
      endUs = Micros.of(details.calleeEndUs());
      fromMs = Math.max(fromMs - Clocks.REACH_MS, Math.min(fromMs, Micros.toMs(startUs)));
      toMs = Math.min(toMs + Clocks.REACH_MS, Math.max(toMs, Micros.toMs(endUs)));
    }
    int form = in.readByte();
    if ((form & INHERITED) != 0) {
      inherited = new int[in.readVarInt()];
      Arrays.setAll(inherited, unused -> in.readVarInt());
      form -= INHERITED;
    }
    if (form != NO_PROGRESS) {
      progress = form == PROGRESS_IN_MS ? ParentProgress.readInMs(in) : ParentProgress.read(in);
    }
  }

  /** Writes the entry of one that has no child yet. */
  static void write(Call call, ByteWriter out) {
    call.writeTo(out.writeByte(KIND));
    out.writeByte(NO_PROGRESS);
  }

  @Override
  void writeTo(ByteWriter out) {
    ParentProgress made = progress == null || progress.children == 0 ? null : progress;
    call.writeTo(out.writeByte(KIND));
    out.writeByte(
        (made == null ? NO_PROGRESS : PROGRESS_IN_US) | (inherited.length > 0 ? INHERITED : 0));
    if (inherited.length > 0) {
      out.writeVarLong(inherited.length);
      Arrays.stream(inherited).forEach(out::writeVarLong);
    }
    if (made != null) {
      made.write(out);
    }
  }

  @Override
  String host() {
    return call.dstHost();
  }

  @Override
  String peer() {
    return call.srcHost();
  }

  @Override
  boolean mayBeTimedByPeer() {
    return !call.details().hasCalleeMicros() && !call.details().seenAt().equals(Details.CALLEE);
  }

  /** Those of its request, its reply and its settled children, sorted and distinct. */
  int[] clues() {
    if (clues == null) {
      Details details = call.details();
      clues =
          details.hasClues() || inherited.length > 0
              ? union(details.clues(), details.replyClues(), inherited)
              : NO_CLUES;
    }
    return clues;
  }

  boolean carries(int clue) {
    return Arrays.binarySearch(clues(), clue) >= 0;
  }

  void startSearch() {
    candidates.clear();
    taken.clear();
    changedAt = 0;
  }

  private static int[] union(int[]... lists) {
    int[] all = Ints.concat(lists);
    Arrays.sort(all);
    int size = 0;
    for (int clue : all) {
      if (size == 0 || clue != all[size - 1]) {
        all[size++] = clue;
      }
    }
    return Arrays.copyOf(all, size);
  }

  ParentProgress progress() {
    if (progress == null) {
      progress = ParentProgress.atStart(kind, startUs);
    }
    return progress;
  }

  /** Whether another parent may have one of its possible children. */
  boolean isContested() {
    for (Candidate candidate : candidates) {
      if (candidate.child.candidates.size() > 1 || candidate.child.ownClaim > 0) {
        return true;
      }
    }
    return false;
  }

  /** How many parents its possible children have, on average. */
  double crowd() {
    double parents = 1;
    for (Candidate candidate : candidates) {
      parents += candidate.child.candidates.size() + candidate.child.unweighed;
    }
    return parents / (candidates.size() + 1);
  }

  /**
   * Shows the model the children that it has taken, and perhaps its end. A gap counts as far as the
   * calls on both sides of it are certain, so that mistakes do not confirm themselves.
   */
  void teach(HostModel model, boolean withFinish) {
    ParentProgress at = progress();
    double lastConfidence = 1;
    for (Child child : taken) {
      double confidence = requireNonNull(child.chosen).confidence;
      model.observeNext(at, child, lastConfidence * confidence, clarity);
      lastConfidence = confidence;
      at = at.after(child);
    }
    if (withFinish) {
      model.observeFinish(at, endUs, lastConfidence, clarity);
    }
  }

  /** Makes the children that it has taken a part of its past. */
  void settle() {
    for (Child child : taken) {
      progress = progress().after(child);
    }
  }

  /** Keeps the clues of those children, for a step that will not have them. */
  void bequeath() {
    for (Child child : taken) {
      Details details = child.call.details();
      if (details.hasClues() && requireNonNull(child.chosen).confidence > 0.5) {
        int[] all = Ints.concat(inherited, details.clues(), details.replyClues());
        inherited = Arrays.copyOfRange(all, Math.max(0, all.length - MOST_INHERITED), all.length);
      }
    }
  }
}

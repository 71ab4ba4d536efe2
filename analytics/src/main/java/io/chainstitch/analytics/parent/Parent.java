package io.chainstitch.analytics.parent;

import static java.util.Objects.requireNonNull;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call that a host received, while children may be chosen for it. */
final class Parent {
  /** The first byte of a parent in a step's entries. */
  static final int KIND = 2;

  /** What follows the call in an entry. Milliseconds are only read, from the state of 0.1.0. */
  private static final int NO_PROGRESS = 0;

  private static final int PROGRESS_IN_MS = 1;
  private static final int PROGRESS_IN_US = 2;

  final Call call;
  final long startUs;
  final long endUs;
  final String traceId;

  /** Its key in the model, from {@link Peers}. */
  long caller;

  /** In {@link Child#SENDING_ORDER}. */
  final List<Candidate> candidates = new ArrayList<>();

  /** The children that it is chosen for and that are not settled, in the same order. */
  final List<Child> taken = new ArrayList<>();

  /**
   * How far its sequence of callees is trusted in learning, from 1 down. Sequences that were mixed
   * up in a crowd would otherwise teach the model to expect them.
   */
  double clarity = 1;

  /** For {@link Exchanges}: its place among the parents, and when its children last changed. */
  int number;

  int changedAt;

  /** After the children that are settled. Null until it is first needed. */
  private @Nullable ParentProgress progress;

  /** Reads an entry whose first byte has been read. */
  Parent(ByteReader in) {
    call = Call.read(in);
    Details details = call.details();
    traceId = details.traceId();
    if (details.hasCalleeMicros()) {
      // These are by the host's own clock.
      startUs = Micros.of(details.calleeStartUs());
      endUs = Micros.of(details.calleeEndUs());
    } else {
      startUs = details.hasMicros() ? Micros.of(details.startUs()) : Micros.ofMs(call.startMs());
      endUs = details.hasMicros() ? Micros.of(details.endUs()) : Micros.ofMs(call.endMs());
    }
    int form = in.readByte();
    if (form != NO_PROGRESS) {
      progress = form == PROGRESS_IN_MS ? ParentProgress.readInMs(in) : ParentProgress.read(in);
    }
  }

  static void write(Call call, @Nullable ParentProgress progress, ByteWriter out) {
    call.writeTo(out.writeByte(KIND));
    out.writeByte(progress == null ? NO_PROGRESS : PROGRESS_IN_US);
    if (progress != null) {
      progress.write(out);
    }
  }

  void writeTo(ByteWriter out) {
    write(call, progress == null || progress.children == 0 ? null : progress, out);
  }

  ParentProgress progress() {
    if (progress == null) {
      progress = ParentProgress.atStart(caller, startUs);
    }
    return progress;
  }

  /** Whether another parent may have one of its possible children. */
  boolean isContested() {
    for (Candidate candidate : candidates) {
      if (candidate.child.candidates.size() > 1) {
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
}

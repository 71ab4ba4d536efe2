package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;

/** How far a received call has got: all that the model needs to know of its children so far. */
final class ParentProgress {
  private static final long BEFORE_CHILDREN = KeyIndex.key(5, 0);
  private static final long AFTER_A_CHILD = KeyIndex.key(5, 1);

  final long caller;
  final int children;

  /** The callees so far as a multiset. */
  final long callees;

  /** The callees so far in their order, but for the order within a fan-out. */
  final long path;

  /** The child that started last. Before the first child, the caller and the call's own start. */
  final long lastPeer;

  final long lastStartUs;

  /** The child that ends last. Before the first child, the caller and the call's own start. */
  final long slowestPeer;

  final long slowestEndUs;

  private ParentProgress(
      long caller,
      int children,
      long callees,
      long path,
      long lastPeer,
      long lastStartUs,
      long slowestPeer,
      long slowestEndUs) {
    this.caller = caller;
    this.children = children;
    this.callees = callees;
    this.path = path;
    this.lastPeer = lastPeer;
    this.lastStartUs = lastStartUs;
    this.slowestPeer = slowestPeer;
    this.slowestEndUs = slowestEndUs;
  }

  static ParentProgress atStart(long caller, long startUs) {
    return new ParentProgress(caller, 0, 0, 0, caller, startUs, caller, startUs);
  }

  static ParentProgress read(ByteReader in) {
    return read(in, in.readVarLong(), 1);
  }

  /** The form of 0.1.0, which has no path. */
  static ParentProgress readInMs(ByteReader in) {
    return read(in, 0, Micros.PER_MS);
  }

  private static ParentProgress read(ByteReader in, long path, long unitUs) {
    return new ParentProgress(
        in.readVarLong(),
        in.readVarInt(),
        in.readVarLong(),
        path,
        in.readVarLong(),
        in.readVarLong() * unitUs,
        in.readVarLong(),
        in.readVarLong() * unitUs);
  }

  void write(ByteWriter out) {
    out.writeVarLong(path).writeVarLong(caller).writeVarLong(children).writeVarLong(callees);
    out.writeVarLong(lastPeer).writeVarLong(lastStartUs);
    out.writeVarLong(slowestPeer).writeVarLong(slowestEndUs);
  }

  ParentProgress after(Child child) {
    boolean slowest = children == 0 || child.endUs >= slowestEndUs;
    return new ParentProgress(
        caller,
        children + 1,
        callees + child.kind,
        (isInTurn(child) ? KeyIndex.key(6, path) : path) + child.kind,
        child.kind,
        child.startUs,
        slowest ? child.kind : slowestPeer,
        slowest ? child.endUs : slowestEndUs);
  }

  /** The key of the broadest situation. */
  long stage() {
    return children == 0 ? BEFORE_CHILDREN : AFTER_A_CHILD;
  }

  /** The scale for the time until the next child starts. */
  Bins binsUntil(long startUs) {
    return Bins.between(lastStartUs & slowestEndUs, startUs);
  }

  /** Whether the child starts after all the earlier ones have ended. */
  boolean isInTurn(Child child) {
    return child.startUs >= slowestEndUs;
  }

  /** Since when the child could have started: in turn, or as part of a fan-out. */
  long readyUs(Child child) {
    return isInTurn(child) ? slowestEndUs : lastStartUs;
  }

  /** Whether the future of one parent looks the same from both. */
  boolean mergesWith(ParentProgress other) {
    return path == other.path
        && lastStartUs == other.lastStartUs
        && lastPeer == other.lastPeer
        && slowestEndUs == other.slowestEndUs
        && slowestPeer == other.slowestPeer;
  }
}

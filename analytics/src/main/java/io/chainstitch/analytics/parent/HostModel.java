package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * What one host does with a call that it receives: from each {@link ParentProgress} it either sends
 * another child or finishes.
 *
 * <p>A child starts some time after the children before it have all ended, or, in a fan-out, some
 * time after the one before it started. Which of the two is learned along with the times.
 *
 * <p>Observations go into a trial, and change no answer until {@link #reestimate()} or {@link
 * #save}.
 */
final class HostModel {
  /** The rows of a histogram of starts. */
  static final int AFTER_END = 0;

  static final int AFTER_START = 1;

  /** The past fades by time, and on a busy host by volume, so the model follows the traffic. */
  private static final double HALF_LIFE_MS = 300_000;

  private static final double MOST_REMEMBERED = 5_000;

  private static final int MOST_EXPECTATIONS = 8_192;

  final Peers peers = new Peers();
  final Clocks clocks = new Clocks();
  final Rhythms rhythms = new Rhythms();

  /** Of {@link ParentValues}. */
  final Counts copies = new Counts();

  /** Of the other kinds of evidence. They fade by time alone, as a poll is rare on a busy host. */
  final Counts habits = new Counts();

  /** Whether the starts of children count half, until it is next reestimated. */
  boolean doubtsStarts;

  private final long nowMs;
  private Moves moves = new Moves();
  private Timings starts = new Timings(2);
  private Timings finishes = new Timings(1);
  private Timings latencies = new Timings(1);
  private KeyMap<Expectation> expectations = new KeyMap<>();
  private KeyMap<NextStart> nextStarts = new KeyMap<>();
  private double pastRoots;
  private double pastChildren;
  private double keep;
  private double keepByTime;
  private boolean empty = true;

  private HostModel(long nowMs) {
    this.nowMs = nowMs;
  }

  static HostModel load(@Nullable StoredModel stored, long nowMs) {
    HostModel model = new HostModel(nowMs);
    if (stored != null && !stored.isExpiredAt(nowMs)) {
      ByteReader in = stored.contents();
      model.pastRoots = in.readDouble();
      model.pastChildren = in.readDouble();
      model.moves.counts.read(in);
      model.starts.read(in);
      model.finishes.read(in);
      model.latencies.read(in);
      if (in.hasMore()) {
        model.peers.read(in);
      }
      if (in.hasMore()) {
        model.clocks.read(in);
        model.rhythms.read(in);
        model.copies.read(in);
        model.habits.read(in);
      }
      model.empty = false;
      model.keepByTime =
          StrictMath.pow(0.5, Math.max(0, nowMs - stored.savedAtMs()) / HALF_LIFE_MS);
      model.keep = Math.min(model.keepByTime, MOST_REMEMBERED / (model.pastChildren + 1));
    }
    return model;
  }

  /** The faded past and the trial, which covers so many roots and children. */
  StoredModel save(int roots, int children) {
    ByteWriter out = new ByteWriter(1_024);
    out.writeDouble(pastRoots * keep + roots).writeDouble(pastChildren * keep + children);
    moves.counts.write(out, keep);
    starts.write(out, keep);
    finishes.write(out, keep);
    latencies.write(out, keep);
    peers.write(out, keep);
    clocks.write(out);
    rhythms.write(out, nowMs);
    copies.write(out, keep);
    habits.write(out, keepByTime);
    return new StoredModel(nowMs, out.toByteArray());
  }

  /** What was learned by other clocks would mislead it. */
  void forgetTimes() {
    moves = new Moves();
    starts = new Timings(2);
    finishes = new Timings(1);
    latencies = new Timings(1);
    habits.forgetPast();
    pastRoots = 0;
    pastChildren = 0;
  }

  /** Whether nothing was stored of this host. */
  boolean isEmpty() {
    return empty;
  }

  /** Whether it has seen no child. */
  boolean isNew() {
    return pastChildren == 0;
  }

  /** The children that it remembers, with so many more. */
  double experience(int children) {
    return pastChildren + children;
  }

  /** The share of so many new children in its experience. */
  double novelty(int children) {
    return children / experience(children);
  }

  /** For one of these roots, the share of roots among the other calls that the host has sent. */
  double rootShare(int roots, int children) {
    double otherRoots = pastRoots + Math.max(0, roots - 1);
    return pastChildren + children == 0 ? 1 : otherRoots / (otherRoots + pastChildren + children);
  }

  void reestimate() {
    moves.counts.reestimate();
    starts.reestimate();
    finishes.reestimate();
    latencies.reestimate();
    expectations = new KeyMap<>();
    nextStarts = new KeyMap<>();
    doubtsStarts = false;
  }

  Expectation expect(ParentProgress at) {
    boolean shared = !moves.knows(at);
    long sequence = key(shared ? at.children : key(at.caller, at.path + at.callees), at.lastPeer);
    Expectation expectation = expectations.get(sequence);
    if (expectation == null) {
      expectation = new Expectation(this, moves.new Odds(at), nextStart(at), shared);
      if (keepsExpectations()) {
        expectations.put(sequence, expectation);
      }
    }
    return expectation;
  }

  boolean keepsExpectations() {
    return expectations.size() < MOST_EXPECTATIONS;
  }

  /** When the next child starts, whoever its callee is. */
  Histogram starts(Bins bins, ParentProgress at) {
    return starts.of(bins, at.stage());
  }

  Histogram starts(Bins bins, ParentProgress at, long callee) {
    return starts.of(bins, at.stage(), key(at.stage(), callee), key(at.lastPeer, callee));
  }

  Histogram latencies(long callee) {
    return latencies.of(Bins.COARSE, callee);
  }

  Histogram latencies(ParentProgress at, long callee) {
    long narrow = key(at.lastPeer, callee);
    return latencies.of(
        Bins.COARSE, callee, narrow, moves.knows(at) ? key(at.callees, callee) : narrow);
  }

  /** The time from the end of the slowest child to the parent's own. */
  Histogram finishes(Bins bins, ParentProgress at) {
    return finishes.of(bins, at.stage(), at.slowestPeer, key(at.slowestPeer, at.children));
  }

  /** The weight holds for the times, and is scaled by {@link Parent#clarity} for the move. */
  void observeNext(ParentProgress at, Child child, double weight, double clarity) {
    moves.observe(at, child.kind, weight * clarity);
    Bins bins = at.binsUntil(child.startUs);
    long broad = at.stage();
    long middle = key(broad, child.kind);
    long narrow = key(at.lastPeer, child.kind);
    Histogram gaps = starts.of(bins, broad, middle, narrow);
    int sinceEnd = bins.of(at.slowestEndUs, child.startUs);
    int sinceStart = bins.of(at.lastStartUs, child.startUs);
    double afterEnd = gaps.density(AFTER_END, sinceEnd);
    double afterStart = at.children == 0 ? 0 : gaps.density(AFTER_START, sinceStart);
    double inTurn = weight * afterEnd / (afterEnd + afterStart);
    starts.observe(bins, broad, middle, narrow, AFTER_END, sinceEnd, inTurn);
    if (at.children > 0) {
      starts.observe(bins, broad, middle, narrow, AFTER_START, sinceStart, weight - inTurn);
    }
    long placed = key(at.callees, child.kind);
    latencies.observe(Bins.COARSE, child.kind, narrow, placed, 0, child.latencyBin, weight);
  }

  void observeFinish(ParentProgress at, long endUs, double weight, double clarity) {
    moves.observe(at, Moves.FINISH, weight * clarity);
    Bins bins = Bins.between(at.slowestEndUs, endUs);
    int bin = bins.of(at.slowestEndUs, endUs);
    finishes.observe(
        bins, at.stage(), at.slowestPeer, key(at.slowestPeer, at.children), 0, bin, weight);
  }

  private NextStart nextStart(ParentProgress at) {
    NextStart known = nextStarts.get(at.lastPeer);
    return known != null ? known : nextStarts.put(at.lastPeer, new NextStart(this, at));
  }
}

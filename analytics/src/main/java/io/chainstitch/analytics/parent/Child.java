package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.link.Side;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call that a host sent, while its parent is being chosen. */
final class Child extends HostCall {
  /** The first byte of a child in a step's entries. */
  static final int KIND = 1;

  /** Only so many parents are searched: that bounds the work for a call. */
  static final int MOST_CANDIDATES = 32;

  /** The order in which a parent is taken to have sent its children. */
  static final Comparator<Child> SENDING_ORDER = Child::compareSending;

  /** It cannot be taken for a length, because no id is empty. */
  private static final int END_OF_IDS = 0;

  /** The callee's host and port. */
  final int server;

  final boolean overlong;

  /** All that the rule allows, weighed or not. */
  final int parentCount;

  /** How many received calls contain it, by the host's clock. */
  int containers;

  /** How many candidates' worth of parents it may have that are not among its candidates. */
  double unweighed;

  /** Numbers the kinds of a step from 0. */
  int kindNumber;

  /** Its place in the sending order. */
  int number;

  /** The later calls of its {@linkplain Stretches stretch}, for which it stands in the search. */
  List<Child> followers = Collections.emptyList();

  /** Whether it is one of those. */
  boolean follows;

  /** Whether its stretch may have calls in a later step. */
  boolean mayGoOn;

  /** The earlier calls that probably share its parent, or probably do not. */
  List<Tie> ties = Collections.emptyList();

  /** The number of the last child that is tied to this one. */
  int tiedUntil = -1;

  /** Whether its candidates share an id with it, which settles that it is no own call. */
  boolean identified;

  /** Whether a parent was ruled out for its id. */
  boolean ruledOut;

  /** How many times likelier the evidence has made its best candidate than an unknown parent. */
  double support = 1;

  /** The claim that it is the host's own call, beside those of its candidates. */
  double ownClaim;

  /** The chance that it is. */
  double ownChance;

  /** Whether, as a root, it is flagged as the host's own. */
  boolean ownAsRoot;

  /** The sum of the claims of its candidates. */
  double claims;

  /** The bin of its latency. */
  int latencyBin;

  final List<Candidate> candidates = new ArrayList<>(2);
  @Nullable Candidate chosen;

  /** No parent has a use for it. Unless it is the host's own it goes to one, as no evidence. */
  boolean stray;

  /** For {@link Overtaking}: its neighbours to the same callee, and since when it has waited. */
  @Nullable Child ahead;

  @Nullable Child behind;
  long readyUs;

  private @Nullable Clues clues;
  private final byte[] bytes;
  private final int from;
  private final int idsFrom;
  private final int to;

  /** Reads an entry whose first byte has been read. */
  Child(ByteReader in) {
    this(in.position() - 1, in);
  }

  private Child(int from, ByteReader in) {
    super(Call.read(in));
    this.from = from;
    bytes = in.array();
    overlong = in.readBoolean();
    parentCount = in.readVarInt();
    idsFrom = in.position();
    while (!in.skipIf(END_OF_IDS)) {
      in.skipBytes();
    }
    to = in.position();
    server = call.dstHostHash() + 0x9E3779B9 * call.details().dstPort();
    latencyBin = Bins.COARSE.of(startUs, endUs);
  }

  /** Ids are only written for a list that was cut: a whole one follows from the times. */
  static void write(Side sent, ByteWriter out) {
    sent.call().writeTo(out.writeByte(KIND));
    out.writeBoolean(sent.isOverlong()).writeVarLong(sent.total());
    if (sent.isTruncated()) {
      for (ByteReader ids = sent.lastIds(MOST_CANDIDATES); ids.hasMore(); ) {
        ids.readByte();
        int length = ids.skipBytes();
        out.writeVarLong(length).writeRaw(ids.array(), ids.position() - length, length);
      }
    }
    out.writeByte(END_OF_IDS);
  }

  @Override
  void writeTo(ByteWriter out) {
    out.writeRaw(bytes, from, to - from);
  }

  @Override
  String host() {
    return call.srcHost();
  }

  @Override
  String peer() {
    return call.dstHost();
  }

  @Override
  boolean mayBeTimedByPeer() {
    return !call.details().seenAt().equals(Details.CALLER);
  }

  /** False if its entry lists parents, and not this one. */
  boolean lists(Parent parent) {
    if (idsFrom == to - 1) {
      return true;
    }
    for (ByteReader ids = new ByteReader(bytes, idsFrom, to - 1); ids.hasMore(); ) {
      int length = ids.skipBytes();
      if (parent.call.hasId(bytes, ids.position() - length, ids.position())) {
        return true;
      }
    }
    return false;
  }

  /** The last call of its stretch, which is itself if it has none. */
  Child last() {
    return followers.isEmpty() ? this : followers.get(followers.size() - 1);
  }

  /** Makes it stand for a later call too. */
  void add(Child follower) {
    followers = followers.isEmpty() ? new ArrayList<>() : followers;
    followers.add(follower);
    follower.follows = true;
    endUs = Math.max(endUs, follower.endUs);
    toMs = Math.max(toMs, follower.toMs);
    latencyBin = Bins.COARSE.of(startUs, endUs);
  }

  Clues clues() {
    if (clues == null) {
      clues = Clues.of(this);
    }
    return clues;
  }

  /** Forgets any earlier search, and joins the lists of its candidates. */
  void startSearch() {
    chosen = null;
    ahead = null;
    behind = null;
    claims = 0;
    for (Candidate candidate : candidates) {
      candidate.startSearch();
      candidate.parent.candidates.add(candidate);
      claims += candidate.claim;
    }
    for (Tie tie : ties) {
      if (tie.isNotable()) {
        tie.earlier.tiedUntil = number;
      }
    }
  }

  /** Adds a parent that the crowd had hidden. */
  Candidate admit(Parent parent, double weight) {
    Candidate candidate = new Candidate(parent, this);
    candidate.weight = weight;
    candidates.add(candidate);
    unweighed = Math.max(0, unweighed - 1);
    return candidate;
  }

  void tie(Tie tie) {
    ties = ties.isEmpty() ? new ArrayList<>(2) : ties;
    ties.add(tie);
  }

  double leastWeight() {
    double least = candidates.isEmpty() ? 1 : Double.MAX_VALUE;
    for (Candidate candidate : candidates) {
      least = Math.min(least, candidate.weight);
    }
    return least;
  }

  @Nullable Candidate candidate(Parent parent) {
    for (int at = 0; at < candidates.size(); at++) {
      if (candidates.get(at).parent == parent) {
        return candidates.get(at);
      }
    }
    return null;
  }

  private static int compareSending(Child a, Child b) {
    if (a.startUs != b.startUs) {
      return Long.compare(a.startUs, b.startUs);
    }
    if (a.endUs != b.endUs) {
      return Long.compare(a.endUs, b.endUs);
    }
    return a.server != b.server
        ? Integer.compare(a.server, b.server)
        : Call.LIST_ORDER.compare(a.call, b.call);
  }
}

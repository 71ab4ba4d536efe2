package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.link.Side;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call that a host sent, while its parent is being chosen. */
final class Child {
  /** The first byte of a child in a step's entries. */
  static final int KIND = 1;

  /** Only so many parents are weighed, the last to start: that bounds the work for a call. */
  static final int MOST_CANDIDATES = 32;

  /** The order in which a parent is taken to have sent its children. */
  static final Comparator<Child> SENDING_ORDER = Child::compareSending;

  /** It cannot be taken for a length, because no id is empty. */
  private static final int END_OF_IDS = 0;

  final Call call;
  final long startUs;
  final long endUs;
  final int calleeHost;
  final boolean overlong;

  /** All that the rule allows, weighed or not. */
  final int parentCount;

  /** How many of those may be its parent, but are not among its candidates. */
  int unweighed;

  /** Its key in the model, from {@link Peers}. */
  long callee;

  /** Numbers the keys of a step from 0. */
  int calleeNumber;

  /** The sum of the claims of its candidates. */
  double claims;

  /** The bin of its latency. */
  final int latencyBin;

  final List<Candidate> candidates = new ArrayList<>(2);
  @Nullable Candidate chosen;

  /** No listed parent has a use for it. It goes to one all the same, but as no evidence. */
  boolean stray;

  /** For {@link Overtaking}: its neighbours to the same callee, and since when it has waited. */
  @Nullable Child ahead;

  @Nullable Child behind;
  long readyUs;

  private final byte[] bytes;
  private final int from;
  private final int idsFrom;
  private final int to;

  /** Reads an entry whose first byte has been read. */
  Child(ByteReader in) {
    bytes = in.array();
    from = in.position() - 1;
    call = Call.read(in);
    overlong = in.readBoolean();
    parentCount = in.readVarInt();
    idsFrom = in.position();
    while (!in.skipIf(END_OF_IDS)) {
      in.skipBytes();
    }
    to = in.position();
    calleeHost = call.dstHostHash();
    Details details = call.details();
    startUs = details.hasMicros() ? Micros.of(details.startUs()) : Micros.ofMs(call.startMs());
    endUs = details.hasMicros() ? Micros.of(details.endUs()) : Micros.ofMs(call.endMs());
    latencyBin = Bins.COARSE.of(startUs, endUs);
  }

  static void write(Side sent, ByteWriter out) {
    sent.call().writeTo(out.writeByte(KIND));
    out.writeBoolean(sent.isOverlong()).writeVarLong(sent.total());
    for (ByteReader ids = sent.lastIds(MOST_CANDIDATES); ids.hasMore(); ) {
      ids.readByte();
      int length = ids.skipBytes();
      out.writeVarLong(length).writeRaw(ids.array(), ids.position() - length, length);
    }
    out.writeByte(END_OF_IDS);
  }

  void writeTo(ByteWriter out) {
    out.writeRaw(bytes, from, to - from);
  }

  /** A reader of the ids of the parents to weigh, as strings. */
  ByteReader parentIds() {
    return new ByteReader(bytes, idsFrom, to - 1);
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
    return a.calleeHost != b.calleeHost
        ? Integer.compare(a.calleeHost, b.calleeHost)
        : Call.LIST_ORDER.compare(a.call, b.call);
  }
}

package io.chainstitch.wire.transport;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.packet.Packet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gives each byte of a TCP connection once, in order, and after the bytes that it acknowledges.
 *
 * <p>Missing bytes that the other end has acknowledged were dropped by the capture, and are given
 * up after a moment in which a packet that is merely out of order can come. Any others were lost by
 * the network, and will be sent again, so what follows them is held.
 *
 * <p>Sequence numbers wrap, so they are compared by their difference.
 */
final class Reassembly {
  static final int MAX_HELD_BYTES = 8 << 20;

  private static final long REORDERING_US = 100_000;

  /** A number further from the expected one is not within any window. */
  private static final int FAR = 1 << 28;

  /** What a held segment costs beside its bytes. It also bounds their number. */
  private static final int SEGMENT_BYTES = 512;

  interface Receiver {
    void data(int side, Bytes bytes, long timeUs, int sequence, int acknowledged);

    void gap(int side, long count, long timeUs);

    void finished(int side, long timeUs);
  }

  private static final class Segment {
    final Bytes bytes = new Bytes();
    int sequence;
    int acknowledged;
    boolean acknowledges;
    int missingBytes;
    boolean isLast;
    long timeUs;
    @Nullable Segment next;
    @Nullable Segment previous;
  }

  private static final class Direction {
    final int side;
    boolean hasStarted;
    boolean hasFinished;
    int next;

    /** The most that the other end has acknowledged. */
    int acknowledged;

    @Nullable Segment first;
    @Nullable Segment last;

    Direction(int side) {
      this.side = side;
    }

    boolean lacksBytesBefore(int sequence) {
      return hasStarted && !hasFinished && sequence - next > 0 && sequence - next < FAR;
    }

    /** The bytes before this number have been sent, so any that are missing were dropped. */
    void expect(int sequence) {
      if (lacksBytesBefore(sequence) && (sequence - acknowledged > 0 || !lacksAcknowledged(this))) {
        acknowledged = sequence;
      }
    }
  }

  private final Receiver receiver;
  private final Direction zero = new Direction(0);
  private final Direction one = new Direction(1);
  private int heldBytes;

  /** Since when acknowledged bytes have been missing, or 0. */
  private long lacksSinceUs;

  Reassembly(Receiver receiver) {
    this.receiver = receiver;
  }

  /** Takes the number of a direction's first byte. */
  void start(int side, int sequence) {
    Direction direction = direction(side);
    direction.hasStarted = true;
    direction.next = sequence;
    direction.acknowledged = sequence;
  }

  boolean hasStarted(int side) {
    return direction(side).hasStarted;
  }

  /** Whether the number can belong to this connection, and not to another on the same ports. */
  boolean isNear(int side, int sequence) {
    Direction direction = direction(side);
    return !direction.hasStarted || Math.abs((long) (sequence - direction.next)) < FAR;
  }

  int heldBytes() {
    return heldBytes;
  }

  /** True if acknowledged bytes are missing, so that it must be advanced as time passes. */
  boolean read(int side, Packet packet) {
    Direction own = direction(side);
    Direction other = direction(1 - side);
    int sequence = packet.sequence + (packet.has(Packet.SYN) ? 1 : 0);
    int length = packet.payload.size() + packet.missingBytes;
    boolean isLast = packet.has(Packet.FIN);
    boolean acknowledges = packet.has(Packet.ACK);
    if (acknowledges && length > 0 && !other.hasStarted) {
      start(other.side, packet.acknowledged);
    }
    boolean isEarly = acknowledges && other.lacksBytesBefore(packet.acknowledged);
    if (isEarly) {
      other.expect(packet.acknowledged);
    }
    if ((length > 0 || isLast) && !own.hasStarted) {
      start(side, sequence);
    }
    boolean isNew = (length > 0 || isLast) && sequence + length + (isLast ? 1 : 0) - own.next > 0;
    if (isNew && !own.hasFinished) {
      int acknowledged = acknowledges ? packet.acknowledged : other.next;
      if (sequence - own.next <= 0 && !isEarly && own.first == null) {
        give(own, packet.payload, sequence, acknowledged, packet.timeUs);
        giveEnd(own, sequence + length, isLast, packet.timeUs);
      } else {
        hold(own, copy(packet, sequence, acknowledged));
      }
    }
    return (heldBytes > 0 || isEarly || lacksSinceUs != 0) && advance(packet.timeUs);
  }

  /** Gives what has waited long enough, and says whether more waits. */
  boolean advance(long nowUs) {
    drain();
    if (heldBytes > MAX_HELD_BYTES) {
      flush();
    } else if (lacksSinceUs != 0 && Math.abs(nowUs - lacksSinceUs) > REORDERING_US) {
      skipHoles(false);
    }
    boolean lacks = lacksAcknowledged(zero) || lacksAcknowledged(one);
    lacksSinceUs = !lacks ? 0 : lacksSinceUs == 0 ? nowUs : lacksSinceUs;
    return lacks;
  }

  /** Gives all that is held, with the gaps between. */
  void flush() {
    skipHoles(true);
    lacksSinceUs = 0;
  }

  /** The same at a reset, whose numbers may show that the last bytes of either end are missing. */
  void reset(int side, Packet packet) {
    direction(side).expect(packet.sequence);
    if (packet.has(Packet.ACK)) {
      direction(1 - side).expect(packet.acknowledged);
    }
    flush();
  }

  private void skipHoles(boolean all) {
    do {
      drain();
    } while (skipHole(zero, one, all) || skipHole(one, zero, all) || skipRest(all));
  }

  /**
   * Gives up the bytes that this direction's first segment waits for, if it is the one to go next.
   */
  private boolean skipHole(Direction own, Direction other, boolean all) {
    Segment first = own.first;
    if (first == null) {
      return false;
    }
    Segment others = other.first;
    if (others != null && first.acknowledges && first.acknowledged - others.sequence > 0) {
      return false;
    }
    if (own.lacksBytesBefore(first.sequence) && (all || lacksAcknowledged(own))) {
      boolean isWhole = all || own.acknowledged - first.sequence >= 0;
      skipTo(own, isWhole ? first.sequence : own.acknowledged);
      return true;
    }
    if (first.acknowledges && other.lacksBytesBefore(first.acknowledged)) {
      skipTo(other, first.acknowledged);
      return true;
    }
    return false;
  }

  /** No segment can go next: either none is held, or each claims to follow the other. */
  private boolean skipRest(boolean all) {
    for (int side = 0; side < 2; side++) {
      Direction own = direction(side);
      Segment first = own.first;
      if (first == null && lacksAcknowledged(own)) {
        skipTo(own, own.acknowledged);
        return true;
      } else if (first != null && (all || lacksAcknowledged(own))) {
        if (first.sequence - own.next > 0) {
          skipTo(own, first.sequence);
        }
        giveFirst(own, first);
        return true;
      }
    }
    return false;
  }

  private static boolean lacksAcknowledged(Direction direction) {
    return direction.lacksBytesBefore(direction.acknowledged);
  }

  private void skipTo(Direction direction, int sequence) {
    int count = sequence - direction.next;
    direction.next = sequence;
    receiver.gap(direction.side, count, 0);
  }

  private void drain() {
    while (true) {
      Segment first = ready(zero, one);
      Segment second = ready(one, zero);
      if (first != null && (second == null || first.timeUs <= second.timeUs)) {
        giveFirst(zero, first);
      } else if (second != null) {
        giveFirst(one, second);
      } else {
        return;
      }
    }
  }

  private static @Nullable Segment ready(Direction own, Direction other) {
    Segment first = own.first;
    boolean isReady =
        first != null
            && first.sequence - own.next <= 0
            && !(first.acknowledges && other.lacksBytesBefore(first.acknowledged));
    return isReady ? first : null;
  }

  private void giveFirst(Direction direction, Segment first) {
    direction.first = first.next;
    if (first.next == null) {
      direction.last = null;
    } else {
      first.next.previous = null;
    }
    heldBytes -= first.bytes.size() + SEGMENT_BYTES;
    int end = first.sequence + first.bytes.size() + first.missingBytes;
    if (!direction.hasFinished) {
      give(direction, first.bytes, first.sequence, first.acknowledged, first.timeUs);
      giveEnd(direction, end, first.isLast, first.timeUs);
    }
  }

  private void give(Direction direction, Bytes bytes, int sequence, int acknowledged, long timeUs) {
    int first = direction.next;
    bytes.skip(first - sequence);
    if (!bytes.isEmpty()) {
      direction.next += bytes.size();
      receiver.data(direction.side, bytes, timeUs, first, acknowledged);
    }
  }

  private void giveEnd(Direction direction, int end, boolean isLast, long timeUs) {
    int cutOff = end - direction.next;
    if (cutOff > 0) {
      direction.next = end;
      receiver.gap(direction.side, cutOff, timeUs);
    }
    if (isLast) {
      direction.hasFinished = true;
      receiver.finished(direction.side, timeUs);
    }
  }

  private static Segment copy(Packet packet, int sequence, int acknowledged) {
    Segment segment = new Segment();
    Bytes bytes = packet.payload;
    segment.bytes.wrap(
        Arrays.copyOfRange(bytes.array(), bytes.from(), bytes.to()), 0, bytes.size());
    segment.sequence = sequence;
    segment.acknowledged = acknowledged;
    segment.acknowledges = packet.has(Packet.ACK);
    segment.missingBytes = packet.missingBytes;
    segment.isLast = packet.has(Packet.FIN);
    segment.timeUs = packet.timeUs;
    return segment;
  }

  /** Most segments belong at the end, and one that is sent again at the start. */
  private void hold(Direction direction, Segment segment) {
    Segment first = direction.first;
    Segment before = first == null || segment.sequence - first.sequence < 0 ? null : direction.last;
    while (before != null && before.sequence - segment.sequence > 0) {
      before = before.previous;
    }
    Segment after = before == null ? first : before.next;
    segment.previous = before;
    segment.next = after;
    if (before == null) {
      direction.first = segment;
    } else {
      before.next = segment;
    }
    if (after == null) {
      direction.last = segment;
    } else {
      after.previous = segment;
    }
    heldBytes += segment.bytes.size() + SEGMENT_BYTES;
  }

  private Direction direction(int side) {
    return side == 0 ? zero : one;
  }
}

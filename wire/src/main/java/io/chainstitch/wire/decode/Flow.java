package io.chainstitch.wire.decode;

import java.util.Arrays;

/**
 * The unread bytes of one direction of a connection, with the times of their packets. What a
 * decoder leaves unread is offered again with the next packet. Until then nothing is copied.
 */
public final class Flow extends Bytes {
  /** A decoder that leaves more than this unread loses its place. */
  public static final int MAX_UNREAD_BYTES = 1 << 18;

  /** Whose bytes these are. */
  public enum Sender {
    CLIENT,
    SERVER,
    UNKNOWN
  }

  // Each packet with unread bytes has a mark of four numbers.
  private static final int END = 0;
  private static final int TIME = 1;
  private static final int ACKNOWLEDGED = 2;
  private static final int QUIET = 3;
  private static final int MARK = 4;

  private static final long WITHIN_TURN = -1;

  Sender sender = Sender.UNKNOWN;
  boolean isFromOpening;
  boolean isLost;
  boolean endsAtGap;
  boolean isUndecided;

  boolean crosses;
  boolean isLikelyFromClient;

  /** TCP's number for the byte at position 0. */
  private int firstSequence;

  private byte[] kept = NONE;
  private long[] marks = new long[MARK];
  private int firstMark;
  private int endMark;

  /** Where the packet of the first mark starts. */
  private long packetStart;

  private long openingPosition;
  private long endPosition;
  private long owed;
  private long passedUs;

  public Sender sender() {
    return sender;
  }

  public boolean isFromClient() {
    return sender == Sender.CLIENT;
  }

  /** Where the sender is unknown, this is a guess by the ports. */
  public boolean isLikelyFromClient() {
    return isLikelyFromClient;
  }

  /** Whether the last packet was sent before all the other end's bytes had arrived. */
  public boolean crosses() {
    return crosses;
  }

  /** Whether the next byte is the first ever sent this way, or the first after a hand-over. */
  public boolean isOpening() {
    return isFromOpening && position() == openingPosition;
  }

  /** Whether the next byte is the first since the other end last sent any, or the first seen. */
  public boolean startsTurn() {
    return quietUs() != WITHIN_TURN;
  }

  /** True in the last offer before bytes that are missing: take what is of use, and skip on. */
  public boolean endsAtGap() {
    return endsAtGap;
  }

  /** How many bytes have been read or skipped. */
  public long position() {
    return endPosition - size() + owed;
  }

  /** When the next byte was captured. */
  public long timeUs() {
    return pass() ? marks[firstMark + TIME] : passedUs;
  }

  /** When all that has been read or skipped had come: the end of a message, once past it. */
  public long readUs() {
    return pass() && position() > packetStart
        ? Math.max(passedUs, marks[firstMark + TIME])
        : passedUs;
  }

  /**
   * Steps over bytes, also over some that have yet to come. Those are never buffered, and may be
   * missing from the capture at no cost. The decoder is called again when the last has passed, even
   * if none follows.
   */
  @Override
  public void skip(long count) {
    owed += Math.max(0, count - size());
    super.skip(count);
  }

  /** Whether bytes that were skipped have yet to come. */
  public boolean isSkipping() {
    return owed > 0;
  }

  /**
   * For a flow of a decoder's own, such as the bytes that it has unpacked. They are copied, and get
   * the time and the place on the wire of the outer flow's next byte.
   */
  public void append(byte[] bytes, int start, int end, Flow outer) {
    sender = outer.sender;
    if (isEmpty()) {
      firstSequence = outer.sequence() - (int) endPosition;
    }
    append(bytes, start, end, outer.timeUs(), outer.acknowledged(), outer.quietUs());
    keep();
  }

  /** Forgets what is unread, and what was to be skipped. */
  public void clear() {
    from = to;
    owed = 0;
  }

  void reopen() {
    isFromOpening = !isLost;
    openingPosition = position();
  }

  /** Takes TCP's number for the next byte that is appended. */
  void numberNext(int sequence) {
    firstSequence = sequence - (int) endPosition;
  }

  boolean hasSentPast(int sequence) {
    return endPosition > 0 && firstSequence + (int) endPosition - sequence > 0;
  }

  /** Whether what is unread came in a few packets of one turn. */
  boolean isOneStretch() {
    pass();
    return endMark - firstMark <= MARK
        || (endMark - firstMark < 64 * MARK && marks[endMark - MARK + QUIET] == WITHIN_TURN);
  }

  int sequence() {
    return firstSequence + (int) position();
  }

  /** What the packet of the next byte acknowledged. */
  int acknowledged() {
    return pass() ? (int) marks[firstMark + ACKNOWLEDGED] : 0;
  }

  /** How long the connection was quiet before the turn that the next byte starts, or -1. */
  long quietUs() {
    return pass() && position() == packetStart ? marks[firstMark + QUIET] : WITHIN_TURN;
  }

  /** The array is only borrowed, until {@link #keep}. */
  void append(byte[] bytes, int start, int end, long timeUs, int acknowledged, long quietUs) {
    int skipped = (int) Math.min(owed, end - start);
    pass();
    if (isEmpty()) {
      wrap(bytes, start + skipped, end);
    } else {
      makeRoom(end - start);
      System.arraycopy(bytes, start, array, to, end - start);
      to += end - start;
    }
    owed -= skipped;
    endPosition += end - start;
    if (endMark == marks.length) {
      long[] old = marks;
      marks = firstMark * 2 < endMark ? new long[2 * endMark] : old;
      System.arraycopy(old, firstMark, marks, 0, endMark - firstMark);
      endMark -= firstMark;
      firstMark = 0;
    }
    marks[endMark + END] = endPosition;
    marks[endMark + TIME] = timeUs;
    marks[endMark + ACKNOWLEDGED] = acknowledged;
    marks[endMark + QUIET] = quietUs;
    endMark += MARK;
  }

  /** Steps over missing bytes as far as they were to be skipped, and says how far that was. */
  long skipMissing(long count, long timeUs) {
    long skipped = Math.min(owed, count);
    if (skipped > 0) {
      pass();
      owed -= skipped;
      endPosition += skipped;
      packetStart = endPosition;
      passedUs = Math.max(passedUs, timeUs);
    }
    return skipped;
  }

  void skipToNextPacket() {
    if (pass()) {
      skip(marks[firstMark + END] - position());
    }
  }

  /** Copies what is unread out of a borrowed array. An idle connection holds no buffer. */
  void keep() {
    if (isEmpty()) {
      kept = NONE;
      forget();
      if (marks.length > MARK && !pass()) {
        marks = new long[MARK];
      }
    } else if (array != kept) {
      kept = Arrays.copyOfRange(array, from, to);
      wrap(kept, 0, kept.length);
    }
  }

  int heldBytes() {
    return isEmpty() ? 0 : kept.length + marks.length * Long.BYTES;
  }

  private void makeRoom(int count) {
    int size = size();
    if (array != kept || to + count > kept.length) {
      kept = new byte[2 * size + count];
      System.arraycopy(array, from, kept, 0, size);
      wrap(kept, 0, size);
    }
  }

  /** Drops the marks of packets that have been read, and says whether any is left. */
  private boolean pass() {
    long position = position();
    for (; firstMark < endMark; firstMark += MARK) {
      if (marks[firstMark + END] > position) {
        return true;
      }
      packetStart = marks[firstMark + END];
      passedUs = Math.max(passedUs, marks[firstMark + TIME]);
    }
    firstMark = 0;
    endMark = 0;
    return false;
  }
}

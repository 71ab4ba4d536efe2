package io.chainstitch.wire.thrift;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.support.Text;

/** What stands before a message's struct: perhaps a frame, and then a kind, a name and a number. */
final class Header {
  static final int CALL = 1;
  static final int REPLY = 2;
  static final int EXCEPTION = 3;
  static final int ONE_WAY = 4;

  static final int MORE = 0;
  static final int INVALID = -1;
  static final long UNFRAMED = -1;

  private static final int BINARY = 0x8001;
  private static final int COMPACT = 0x82;
  private static final int MAX_FRAME_BYTES = 1 << 28;

  // The header transports of Thrift and of Kitex, which state their own size in words at 12.
  private static final int THRIFT_TRANSPORT = 0x0FFF;
  private static final int KITEX_TRANSPORT = 0x1000;
  private static final int TRANSPORT_BYTES = 14;

  final Bytes name = new Bytes();
  int kind;
  int number;
  boolean isCompact;

  /** The size of the whole message, if a frame states it. */
  long frameBytes;

  private final Bytes rest = new Bytes();

  /** Gives the header's size, {@link #MORE} or {@link #INVALID}. */
  int read(Bytes in) {
    frameBytes = UNFRAMED;
    int at = 0;
    if (in.u8(0) < MAX_FRAME_BYTES >> 24 && !startsOldHeader(in)) {
      frameBytes = Integer.BYTES + in.u32(0);
      boolean hasTransport = in.u16(4) == THRIFT_TRANSPORT || in.u16(4) == KITEX_TRANSPORT;
      at = hasTransport ? TRANSPORT_BYTES + 4 * in.u16(12) : Integer.BYTES;
    }
    if (in.size() < at + 5) {
      return at > 0 || in.u8(0) == COMPACT || in.u8(0) == BINARY >> 8 ? MORE : INVALID;
    }
    int size = readMessage(rest.wrap(in, at, in.size()));
    if (size <= 0) {
      return size;
    }
    boolean fits = frameBytes == UNFRAMED || at + size < frameBytes;
    boolean isValid = kind >= CALL && kind <= ONE_WAY && fits && Text.isName(name, 0, name.size());
    return isValid ? at + size : INVALID;
  }

  private int readMessage(Bytes in) {
    int before = in.size();
    isCompact = in.u8(0) == COMPACT;
    if (isCompact) {
      kind = (in.u8(1) & 0x1F) == 1 ? in.u8(1) >> 5 : 0;
      in.skip(2);
      number = (int) in.takeVarint();
      long length = in.takeVarint();
      name.wrap(in, 0, length);
      int size = before - in.size() + name.size();
      return kind == 0 || !isNameSize(length) ? INVALID : in.size() > length ? size : MORE;
    }
    boolean isOld = startsOldHeader(in);
    int nameAt = isOld ? 4 : 8;
    int length = in.i32(nameAt - 4);
    if (!isOld && (in.u24(0) != BINARY << 8 || !isNameSize(length))) {
      return INVALID;
    }
    int numberAt = nameAt + length + (isOld ? 1 : 0);
    name.wrap(in, nameAt, length);
    kind = in.u8(isOld ? numberAt - 1 : 3);
    number = in.i32(numberAt);
    return in.size() < numberAt + 4 ? MORE : numberAt + 4;
  }

  /** The form from before versions, which starts with the name. */
  private static boolean startsOldHeader(Bytes in) {
    return isNameSize(in.u32(0)) && Text.isLetter(in.u8(4));
  }

  private static boolean isNameSize(long length) {
    return length >= 0 && length <= Text.MAX_NAME_BYTES;
  }
}

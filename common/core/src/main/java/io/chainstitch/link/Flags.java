package io.chainstitch.link;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.proto.Wire;
import java.util.ArrayList;
import java.util.List;

/** A set of {@link Wire.Flag} as the bits of an int, and as the packed field {@code flags}. */
final class Flags {
  static final int OVERLONG = 1 << Wire.Flag.OVERLONG_VALUE;
  static final int TRUNCATED = 1 << Wire.Flag.TRUNCATED_VALUE;
  static final int INCOMPLETE = 1 << Wire.Flag.INCOMPLETE_VALUE;

  private static final int TAG = 0x5A;

  private Flags() {}

  static int of(List<Wire.Flag> list) {
    int flags = 0;
    for (Wire.Flag flag : list) {
      flags |= flag == Wire.Flag.UNRECOGNIZED ? 0 : 1 << flag.getNumber();
    }
    return flags;
  }

  static List<Wire.Flag> toList(int flags) {
    List<Wire.Flag> list = new ArrayList<>(Integer.bitCount(flags));
    for (int rest = flags; rest != 0; rest &= rest - 1) {
      list.add(Wire.Flag.forNumber(Integer.numberOfTrailingZeros(rest)));
    }
    return list;
  }

  static int sizeBytes(int flags) {
    return flags == 0 ? 0 : 2 + Integer.bitCount(flags);
  }

  static void write(int flags, ByteWriter out) {
    if (flags != 0) {
      out.writeByte(TAG).writeByte(Integer.bitCount(flags));
      for (int rest = flags; rest != 0; rest &= rest - 1) {
        out.writeByte(Integer.numberOfTrailingZeros(rest));
      }
    }
  }

  static int read(ByteReader in) {
    int flags = 0;
    if (in.skipIf(TAG)) {
      ByteReader packed = in.readSection();
      while (packed.hasMore()) {
        int number = packed.readByte();
        if (Wire.Flag.forNumber(number) == null) {
          throw new MalformedBytesException("flag " + number + " is unknown");
        }
        flags |= 1 << number;
      }
    }
    return flags;
  }
}

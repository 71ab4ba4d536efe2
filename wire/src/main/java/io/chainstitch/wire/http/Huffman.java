package io.chainstitch.wire.http;

import io.chainstitch.wire.decode.Bytes;
import java.util.Arrays;

/** HPACK's Huffman code. It is canonical, so the length of each symbol's code defines it. */
final class Huffman {
  /** From RFC 7541, appendix B: a digit in base 32 for each byte, and for the end. */
  private static final String LENGTHS =
      "dnsssssssoussussssssssusssssssss6aacd68baa8b8666555666666678f6cad677777777777777777777"
          + "77878djde6f56565666577666567655677777fbedskmkkmmmnmnnnnnonoomnonnnnlmnmnnomlkmmnnlnmmo"
          + "lmnnllmlnmnnkmmmnmmnqqkjmnmpqqqrrqopjlqrrqrollqqsrrrkoklmllnmmppooqnqrqqrrrrrsrrrrrqu";

  private static final int SHORTEST = 5;
  private static final int LONGEST = 30;

  /** In the order of their codes. */
  private static final byte[] SYMBOLS = new byte[LENGTHS.length()];

  /** By length: the code after its last, and what to add to a code to find its symbol. */
  private static final int[] LIMITS = new int[LONGEST + 1];

  private static final int[] OFFSETS = new int[LONGEST + 1];

  static {
    int code = 0;
    int count = 0;
    for (int length = SHORTEST; length <= LONGEST; length++, code <<= 1) {
      OFFSETS[length] = count - code;
      for (int symbol = 0; symbol < LENGTHS.length(); symbol++) {
        if (Character.digit(LENGTHS.charAt(symbol), 32) == length) {
          SYMBOLS[count++] = (byte) symbol;
          code++;
        }
      }
      LIMITS[length] = code;
    }
  }

  private Huffman() {}

  static byte[] decode(Bytes in) {
    byte[] out = new byte[in.size() * Byte.SIZE / SHORTEST];
    int size = 0;
    long bits = 0;
    int count = 0;
    for (int at = 0; ; ) {
      for (; count <= 48 && at < in.size(); count += Byte.SIZE) {
        bits = bits << Byte.SIZE | in.u8(at++);
      }
      int length = SHORTEST;
      while (length <= count && bits >>> (count - length) >= LIMITS[length]) {
        length++;
      }
      if (length > count) {
        return Arrays.copyOf(out, size);
      }
      count -= length;
      out[size++] = SYMBOLS[(int) (bits >>> count) + OFFSETS[length]];
      bits &= (1L << count) - 1;
    }
  }
}

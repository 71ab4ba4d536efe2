package io.chainstitch.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.apache.commons.codec.digest.MurmurHash3;

/**
 * Hashes what an id is made of, in a buffer that is reused. Stored ids rest on every byte of it.
 */
final class IdHash {
  private ByteBuffer bytes = ByteBuffer.allocate(1_024).order(LITTLE_ENDIAN);

  /** Starts with two texts. There is room for a few numbers after them. */
  IdHash of(String first, String second) {
    int most = 3 * (first.length() + second.length()) + 64;
    bytes = most > bytes.capacity() ? ByteBuffer.allocate(most).order(LITTLE_ENDIAN) : bytes;
    bytes.clear();
    bytes.put(first.getBytes(UTF_8)).putInt(first.length()).put(second.getBytes(UTF_8));
    return this;
  }

  IdHash and(Exact time) {
    bytes.putLong(time.floorMs).putInt(time.nanos);
    return this;
  }

  IdHash and(long number) {
    bytes.putLong(number);
    return this;
  }

  long value() {
    return MurmurHash3.hash128x64(bytes.array(), 0, bytes.position(), 0)[0];
  }
}

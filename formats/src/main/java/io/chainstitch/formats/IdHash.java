package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.formats.json.Leaves;
import org.apache.commons.codec.digest.MurmurHash3;

/**
 * Hashes what an id is made of, in a buffer that is reused. Stored ids rest on every byte of it.
 */
final class IdHash {
  private final ByteWriter bytes = new ByteWriter();

  /** Starts with two texts. */
  IdHash of(String first, String second) {
    bytes.clear();
    bytes.writeRaw(first.getBytes(UTF_8));
    return thenSecond(first.length(), second);
  }

  /** The same, where the first is a leaf's path. */
  IdHash of(Leaves first, String second) {
    bytes.clear();
    first.writePathTo(bytes);
    return thenSecond(first.pathChars(), second);
  }

  IdHash and(Exact time) {
    bytes.writeFixedLong(time.floorMs).writeFixed(time.nanos, Integer.BYTES);
    return this;
  }

  IdHash and(long number) {
    bytes.writeFixedLong(number);
    return this;
  }

  long value() {
    return MurmurHash3.hash128x64(bytes.array(), 0, bytes.size(), 0)[0];
  }

  private IdHash thenSecond(int firstChars, String second) {
    bytes.writeFixed(firstChars, Integer.BYTES).writeRaw(second.getBytes(UTF_8));
    return this;
  }
}

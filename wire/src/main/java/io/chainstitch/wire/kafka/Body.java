package io.chainstitch.wire.kafka;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.support.Scalars;

/** Takes the parts of a message in their order. Past its end, all are zero or empty. */
final class Body {
  /** The latest string or array of bytes. */
  final Bytes part = new Bytes();

  private final Bytes in;
  private final boolean isFlexible;

  Body(Bytes in, boolean isFlexible) {
    this.in = in;
    this.isFlexible = isFlexible;
  }

  boolean isEmpty() {
    return in.isEmpty();
  }

  Body skip(long count) {
    in.skip(count);
    return this;
  }

  int int16() {
    int number = (short) in.u16(0);
    in.skip(Short.BYTES);
    return number;
  }

  /** The count of an array, or the size of bytes. It is 0 for a null. */
  int count() {
    long count = isFlexible ? in.takeVarint() - 1 : in.i32(0);
    in.skip(isFlexible ? 0 : Integer.BYTES);
    return (int) Math.max(0, Math.min(count, Integer.MAX_VALUE));
  }

  Bytes string() {
    return take(isFlexible ? count() : Math.max(0, int16()));
  }

  Bytes take(int size) {
    part.wrap(in, 0, size);
    in.skip(size);
    return part;
  }

  Bytes topic(Api api) {
    return api.hasTopicIds() ? take(Scalars.UUID_BYTES) : string();
  }

  void skipTags() {
    for (long left = isFlexible ? in.takeVarint() : 0; left > 0 && !in.isEmpty(); left--) {
      in.takeVarint();
      in.skip(in.takeVarint());
    }
  }
}

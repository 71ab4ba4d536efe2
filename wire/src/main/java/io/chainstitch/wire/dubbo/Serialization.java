package io.chainstitch.wire.dubbo;

import static io.chainstitch.call.Values.SECRET;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.decode.Exchange;
import org.jspecify.annotations.Nullable;

/** Walks the objects of a body, or of its start. Its methods are false where it cannot go on. */
abstract class Serialization {
  static final int MAX_DEPTH = 24;

  final Bytes in;
  final Values values;

  /** The latest value, if it was a string. It is otherwise empty. */
  final Bytes text = new Bytes();

  boolean isNumber;
  long number;

  private @Nullable Exchange takesHeaders;

  Serialization(Bytes in, Values values) {
    this.in = in;
    this.values = values;
  }

  /**
   * Reads the body's next object, and adds what it holds to the values, unless the field is secret.
   */
  abstract boolean next(int field);

  final Bytes nextText() {
    if (!next(SECRET)) {
      text.skip(text.size());
    }
    return text;
  }

  /** They give a trace's id, and no values, since they also carry tokens. */
  final void readAttachments(Exchange exchange) {
    takesHeaders = exchange;
    next(SECRET);
  }

  /** A map's entry with this key has just been read. */
  final void entry(Bytes key) {
    if (takesHeaders != null && !text.isEmpty()) {
      takesHeaders.header(key, text);
    }
  }

  /** Forgets the latest value. */
  final boolean other(int size) {
    text.skip(text.size());
    isNumber = false;
    in.skip(size);
    return true;
  }

  final boolean whole(long value, int size, int field) {
    boolean isThere = size <= in.size();
    other(size);
    isNumber = true;
    number = value;
    if (isThere) {
      values.add(field, value);
    }
    return isThere;
  }

  final boolean fraction(double value, int size, int field) {
    if (size <= in.size()) {
      values.addDouble(field, value);
    }
    return other(size);
  }

  final boolean string(long size, int field) {
    isNumber = false;
    text.wrap(in, 0, size);
    in.skip(size);
    if (field != SECRET && text.size() == size) {
      Contents.any(values, field, text);
    }
    return text.size() == size;
  }

  /** The field under a name. */
  static int within(int parent, Bytes name) {
    return parent == SECRET ? SECRET : Contents.field(parent, name);
  }
}

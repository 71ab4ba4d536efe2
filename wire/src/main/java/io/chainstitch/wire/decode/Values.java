package io.chainstitch.wire.decode;

import java.util.Arrays;

/**
 * The values in a request or a reply, such as an order's number, each as a hash with its field. A
 * value gives the same hash whether it travels as text or as a number. Never add a credential.
 *
 * <p>A field is any number that is the same for the same place in each call of an operation: a
 * position, or {@link #field} of a name.
 */
public final class Values {
  /** More are ignored. */
  public static final int MAX_VALUES = 32;

  /** A field with many values, such as a list, leaves room for the others. */
  private static final int MAX_OF_ONE_FIELD = 8;

  private static final int MAX_VALUE_BYTES = 128;
  private static final long[] EMPTY = new long[0];
  private static final int SEED = 0x811C9DC5;

  /** The field in the upper half, and the hash in the lower. */
  private long[] entries = EMPTY;

  private int size;

  /** The field of this name, within another or within 0. */
  public static int field(int parent, Bytes name) {
    return hash(SEED + parent, name.array, name.from, name.to);
  }

  /** Whether a field of this name holds a credential, whose value must not be added. */
  public static boolean isSecret(Bytes name) {
    return SecretNames.matches(name);
  }

  /** A decoder can stop looking once this holds. */
  public boolean isFull() {
    return size == MAX_VALUES;
  }

  /** One value, without its quotes. An empty or a long one is ignored. */
  public void add(int field, byte[] bytes, int from, int to) {
    if (to > from && to - from <= MAX_VALUE_BYTES) {
      put(field, hash(SEED, bytes, from, to));
    }
  }

  public void add(int field, Bytes value) {
    add(field, value.array, value.from, value.to);
  }

  public void add(int field, long number) {
    int hash = number < 0 ? step(SEED, '-') : SEED;
    put(field, hashDigits(hash, number < 0 ? number : -number));
  }

  /** As text would write it: 3 for 3.0, and otherwise with as few digits as tell it apart. */
  public void add(int field, double number) {
    if (number == (long) number) {
      add(field, (long) number);
    } else if (!isFull()) {
      String text = number == (float) number ? "" + (float) number : "" + number;
      int hash = SEED;
      for (int i = 0; i < text.length(); i++) {
        hash = step(hash, text.charAt(i));
      }
      put(field, hash);
    }
  }

  /** A value with a name, unless the name is a credential's. */
  public void add(Bytes name, Bytes value) {
    if (!isFull() && !isSecret(name)) {
      add(field(0, name), value);
    }
  }

  /** A key such as {@code cart:17:items}, whose parts are the values. */
  public void addKey(int field, Bytes key) {
    Contents.key(this, field, key);
  }

  /** A payload, or its start: JSON gives the values within, and other short text is one value. */
  public void addContent(int field, Bytes content) {
    Contents.any(this, field, content);
  }

  /** A protobuf message, or its start, read with no schema. */
  public void addProtobuf(int field, Bytes message) {
    Contents.protobuf(this, field, message);
  }

  public int size() {
    return size;
  }

  public int fieldAt(int index) {
    return (int) (entries[index] >> Integer.SIZE);
  }

  public int hashAt(int index) {
    return (int) entries[index];
  }

  private void put(int field, int hash) {
    int ofField = 0;
    for (int i = 0; i < size; i++) {
      if (hashAt(i) == hash) {
        return;
      }
      ofField += fieldAt(i) == field ? 1 : 0;
    }
    if (isFull() || ofField == MAX_OF_ONE_FIELD) {
      return;
    }
    if (size == entries.length) {
      entries = Arrays.copyOf(entries, size == 0 ? 4 : MAX_VALUES);
    }
    entries[size++] = (long) field << Integer.SIZE | Integer.toUnsignedLong(hash);
  }

  /** The number is not positive, since the least long has no opposite. */
  private static int hashDigits(int hash, long negated) {
    int before = negated <= -10 ? hashDigits(hash, negated / 10) : hash;
    return step(before, (int) ('0' - negated % 10));
  }

  private static int hash(int seed, byte[] bytes, int from, int to) {
    int hash = seed;
    for (int at = from; at < to; at++) {
      hash = step(hash, bytes[at] & 0xFF);
    }
    return hash;
  }

  /** FNV-1a. */
  private static int step(int hash, int unit) {
    return (hash ^ unit) * 0x01000193;
  }
}

package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/**
 * The values in one request or one reply, each with the field that held it. Only a hash of each is
 * kept, and none of a credential. It is for one thread, and allocates nothing once it has grown.
 *
 * <p>A value is its text: the number 17, the bytes "17" and the parameter {@code %31%37} are the
 * same. Readers of different releases meet in one topic, so the hash never changes.
 */
public final class Values {
  /** Later values are ignored. */
  public static final int MOST = 64;

  /** A longer value is a text that nobody copies, and is ignored. */
  public static final int LONGEST_BYTES = 256;

  /** The field of a credential, and of all that is inside one. Its values are ignored. */
  public static final int SECRET = 0;

  /** The field of the values that a record names as its own. */
  public static final int NAMED = 1;

  /** The parent of fields that have no other. */
  public static final int TOP = 2;

  /** The parent of a path's segments, which are numbered from 0. */
  public static final int PATH = 3;

  private static final long SEED = 0xCBF29CE484222325L;
  private static final long PRIME = 0x100000001B3L;
  private static final int[] NO_FIELDS = {};
  private static final long[] NO_HASHES = {};

  /** It is always full, so threads may share it, and a decoder that asks looks for no values. */
  public static final Values UNWANTED = new Values();

  private int[] fields = NO_FIELDS;
  private long[] hashes = NO_HASHES;
  private byte[] scratch = {};
  private int size;

  /** A field with a name: a key in JSON, a parameter, a header, a column. */
  public static int field(int parent, byte[] name, int from, int to) {
    return Credentials.isName(name, from, to) ? SECRET : field(parent, Call.idHash(name, from, to));
  }

  /** A field with a number: protobuf's, or the place of an argument. */
  public static int field(int parent, int number) {
    return parent == SECRET ? SECRET : ((parent * 0x9E3779B9 + number) * 0x85EBCA6B) | 4;
  }

  /** A value in UTF-8, or in bytes of any kind. */
  public void add(int field, byte[] bytes, int from, int to) {
    if (!takes(field, to - from) || Credentials.isValue(bytes, from, to)) {
      return;
    }
    long hash = SEED;
    for (int at = from; at < to; at++) {
      hash = (hash ^ (bytes[at] & 0xFF)) * PRIME;
    }
    append(field, hash ^ hash >>> Integer.SIZE);
  }

  public void add(int field, CharSequence text) {
    add(field, text, 0, text.length());
  }

  public void add(int field, CharSequence text, int from, int to) {
    if (!takes(field, to - from)) {
      return;
    }
    byte[] bytes = scratch(to - from);
    for (int at = from; at < to; at++) {
      if (text.charAt(at) >= 0x80) {
        bytes = text.subSequence(from, to).toString().getBytes(UTF_8);
        add(field, bytes, 0, bytes.length);
        return;
      }
      bytes[at - from] = (byte) text.charAt(at);
    }
    add(field, bytes, 0, to - from);
  }

  public void add(int field, long number) {
    if (!takes(field, 1)) {
      return;
    }
    int end = "-9223372036854775808".length();
    byte[] digits = scratch(end);
    int at = end;
    long rest = number;
    do {
      digits[--at] = (byte) ('0' + Math.abs(rest % 10));
      rest /= 10;
    } while (rest != 0);
    if (number < 0) {
      digits[--at] = '-';
    }
    add(field, digits, at, end);
  }

  /** A whole number is written with no fraction. Any other allocates. */
  public void addDouble(int field, double number) {
    if (number == Math.rint(number) && Math.abs(number) < 1e15) {
      add(field, (long) number);
    } else if (takes(field, 1)) {
      add(field, Double.toString(number));
    }
  }

  /** The same, for a number that has only a float's digits. */
  public void addFloat(int field, float number) {
    addDouble(field, Double.parseDouble(Float.toString(number)));
  }

  /** A part of a URL, with its escapes. In a query, a plus is a space. */
  public void addEscaped(int field, byte[] bytes, int from, int to, boolean inQuery) {
    if (!takes(field, (to - from + 2) / 3)) {
      return;
    }
    byte[] plain = scratch(to - from);
    int length = 0;
    for (int at = from; at < to; at++) {
      int high = bytes[at] == '%' && at + 2 < to ? Character.digit(bytes[at + 1], 16) : -1;
      int low = high < 0 ? -1 : Character.digit(bytes[at + 2], 16);
      if (low >= 0) {
        plain[length++] = (byte) (high << 4 | low);
        at += 2;
      } else {
        plain[length++] = inQuery && bytes[at] == '+' ? (byte) ' ' : bytes[at];
      }
    }
    add(field, plain, 0, length);
  }

  /** The segments and parameters of a URL, or of its path and query alone. */
  public void addUrl(byte[] bytes, int from, int to) {
    addUrl(bytes, from, to, -1);
  }

  /** The same, with only some segments: a bit for each, from the lowest. */
  public void addUrl(byte[] bytes, int from, int to, long segments) {
    int at = from;
    boolean hasOrigin = at < to && bytes[at] != '/';
    for (int slashes = 0; hasOrigin && at < to && bytes[at] != '?'; at++) {
      if (bytes[at] == '/' && ++slashes == 3) {
        break;
      }
    }
    boolean followsSecret = false;
    for (int place = 0; at < to && bytes[at] == '/'; place++) {
      int first = ++at;
      while (at < to && bytes[at] != '/' && bytes[at] != '?' && bytes[at] != '#') {
        at++;
      }
      if (!followsSecret && (segments >>> place & 1) != 0) {
        addSegment(place, bytes, first, at);
      }
      followsSecret = Credentials.precedesOneInPath(bytes, first, at);
    }
    if (at < to && bytes[at] == '?') {
      int first = ++at;
      while (at < to && bytes[at] != '#') {
        at++;
      }
      addQuery(bytes, first, at);
    }
  }

  /** A segment of a path, less its parameters, such as {@code ;jsessionid=}. */
  private void addSegment(int place, byte[] bytes, int from, int to) {
    int end = from;
    while (end < to && bytes[end] != ';') {
      end++;
    }
    addEscaped(field(PATH, place), bytes, from, end, false);
  }

  /** The parameters of a query or of a form: {@code a=1&b=2}. */
  public void addQuery(byte[] bytes, int from, int to) {
    int nameFrom = from;
    int equalsAt = -1;
    for (int at = from; at <= to && !isFull(); at++) {
      if (at == to || bytes[at] == '&') {
        if (equalsAt >= 0 && !Credentials.isParameter(bytes, nameFrom, equalsAt, at)) {
          addEscaped(field(TOP, bytes, nameFrom, equalsAt), bytes, equalsAt + 1, at, true);
        }
        nameFrom = at + 1;
        equalsAt = -1;
      } else if (equalsAt < 0 && bytes[at] == '=') {
        equalsAt = at;
      }
    }
  }

  public void addAll(Values others) {
    for (int at = 0; at < others.size && !isFull(); at++) {
      append(others.fields[at], others.hashes[at]);
    }
  }

  public void clear() {
    size = 0;
  }

  /** A decoder may then stop looking. */
  public boolean isFull() {
    return size == MOST || this == UNWANTED;
  }

  public int size() {
    return size;
  }

  public int fieldAt(int index) {
    return fields[index];
  }

  /** It is not keyed, so it must not be stored. {@link ClueKey} makes a clue of it. */
  public long hashAt(int index) {
    return hashes[index];
  }

  private boolean takes(int field, int length) {
    return field != SECRET && length > 0 && length <= LONGEST_BYTES && !isFull();
  }

  private void append(int field, long hash) {
    if (size == hashes.length) {
      fields = Arrays.copyOf(fields, Math.max(4, 2 * size));
      hashes = Arrays.copyOf(hashes, fields.length);
    }
    fields[size] = field;
    hashes[size++] = hash;
  }

  private byte[] scratch(int length) {
    if (scratch.length < length) {
      scratch = new byte[Math.max(32, 2 * length)];
    }
    return scratch;
  }
}

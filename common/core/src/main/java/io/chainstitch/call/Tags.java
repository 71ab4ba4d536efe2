package io.chainstitch.call;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Ranges;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tags of a call that is being built, within their limits. A call may have hundreds, so they
 * stay where they were read, as ranges of UTF-8, until they are written.
 */
final class Tags {
  private static final int BUCKET_BITS = 7;

  /** A tag with no more text than this has lengths of one byte. */
  private static final int SHORT_BYTES = 0x7F - 4;

  /** The first five bytes of a short tag, lowest first, less its two lengths. */
  private static final long SHORT_HEAD =
      (Details.TAGS_TAG & 0x7F) | 0x80 | (Details.TAGS_TAG >> 7) << 8 | Details.KEY_TAG << 24;

  private final List<Tag> inOrder = new ArrayList<>();
  private final @Nullable Tag[] buckets = new Tag[1 << BUCKET_BITS];
  private int textBytes;

  /** Sets a key's value. False if it was dropped or cut. */
  boolean put(Tag tag) {
    Tag former = find(tag);
    int usedBytes = textBytes - (former == null ? 0 : former.keyLength + former.valueLength);
    int roomBytes = DetailsBuilder.MAX_TAG_BYTES - usedBytes - tag.keyLength;
    if (tag.keyLength == 0
        || tag.keyLength > DetailsBuilder.MAX_TEXT_BYTES
        || roomBytes < 0
        || (former == null && inOrder.size() == DetailsBuilder.MAX_TAGS)) {
      return false;
    }
    boolean fits = tag.valueLength <= roomBytes;
    if (!fits) {
      tag.valueLength = DetailsBuilder.cutLength(tag.value, tag.valueFrom, roomBytes);
    }
    textBytes = usedBytes + tag.keyLength + tag.valueLength;
    if (former == null) {
      tag.next = buckets[tag.bucket()];
      buckets[tag.bucket()] = tag;
      inOrder.add(tag);
    } else {
      former.value = tag.value;
      former.valueFrom = tag.valueFrom;
      former.valueLength = tag.valueLength;
    }
    return fits;
  }

  /** Keeps both values of a key, the new one under the prefix. False if it was dropped or cut. */
  boolean putBeside(Tag tag, byte[] prefix) {
    Tag former = find(tag);
    if (former == null) {
      return put(tag);
    }
    if (former.hasValueOf(tag)) {
      return true;
    }
    byte[] key =
        new ByteWriter(prefix.length + tag.keyLength)
            .writeRaw(prefix, 0, prefix.length)
            .writeRaw(tag.key, tag.keyFrom, tag.keyLength)
            .toByteArray();
    Tag beside = new Tag(key, 0, key.length, tag.value, tag.valueFrom, tag.valueLength);
    Tag taken = find(beside);
    return taken == null ? put(beside) : taken.hasValueOf(beside);
  }

  /** What {@link #writeTo} writes. */
  int sizeBytes() {
    int size = 0;
    for (Tag tag : inOrder) {
      int text = tag.keyLength + tag.valueLength;
      size += text <= SHORT_BYTES ? 7 + text : 1 + Call.fieldSize(tag.entryBytes());
    }
    return size;
  }

  void writeTo(ByteWriter out) {
    for (Tag tag : inOrder) {
      long text = (long) tag.keyLength + tag.valueLength;
      if (text <= SHORT_BYTES) {
        out.writeFixed(SHORT_HEAD | (text + 4) << 16 | (long) tag.keyLength << 32, 5);
      } else {
        out.writeVarLong(Details.TAGS_TAG).writeVarLong(tag.entryBytes());
        out.writeByte(Details.KEY_TAG).writeVarLong(tag.keyLength);
      }
      if (tag.isLaidOut()) {
        out.writeRaw(tag.key, tag.keyFrom, tag.valueFrom + tag.valueLength - tag.keyFrom);
      } else {
        out.writeRaw(tag.key, tag.keyFrom, tag.keyLength);
        out.writeByte(Details.VALUE_TAG).writeVarLong(tag.valueLength);
        out.writeRaw(tag.value, tag.valueFrom, tag.valueLength);
      }
    }
  }

  private @Nullable Tag find(Tag wanted) {
    Tag tag = buckets[wanted.bucket()];
    while (tag != null && !tag.hasKeyOf(wanted)) {
      tag = tag.next;
    }
    return tag;
  }

  /** A key and a value, each a range of an array. */
  static final class Tag {
    final byte[] key;
    final int keyFrom;
    final int keyLength;
    byte[] value;
    int valueFrom;
    int valueLength;
    final int hash;
    private @Nullable Tag next;

    Tag(byte[] key, int keyFrom, int keyLength, byte[] value, int valueFrom, int valueLength) {
      this.key = key;
      this.keyFrom = keyFrom;
      this.keyLength = keyLength;
      this.value = value;
      this.valueFrom = valueFrom;
      this.valueLength = valueLength;
      hash = Ranges.hash(key, keyFrom, keyFrom + keyLength);
    }

    /** The one that the cursor is on. */
    static Tag at(TagCursor in) {
      int keyLength = in.keyTo() - in.keyFrom();
      int valueLength = in.valueTo() - in.valueFrom();
      return new Tag(in.array(), in.keyFrom(), keyLength, in.array(), in.valueFrom(), valueLength);
    }

    private int entryBytes() {
      return Call.fieldSize(keyLength) + Call.fieldSize(valueLength);
    }

    /** Whether the bytes between its key and its value are already those that would be written. */
    private boolean isLaidOut() {
      return key == value
          && valueFrom == keyFrom + keyLength + 2
          && value[valueFrom - 2] == Details.VALUE_TAG
          && value[valueFrom - 1] == valueLength;
    }

    private int bucket() {
      return hash >>> (Integer.SIZE - BUCKET_BITS);
    }

    private boolean hasKeyOf(Tag that) {
      return hash == that.hash
          && same(key, keyFrom, keyLength, that.key, that.keyFrom, that.keyLength);
    }

    private boolean hasValueOf(Tag that) {
      return same(value, valueFrom, valueLength, that.value, that.valueFrom, that.valueLength);
    }

    private static boolean same(
        byte[] a, int aFrom, int aLength, byte[] b, int bFrom, int bLength) {
      return aLength == bLength && Ranges.same(a, aFrom, b, bFrom, aLength);
    }
  }
}

package io.chainstitch.call;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tags of a call that is being built, within their limits. A call may have hundreds, so they
 * stay where they were read, as ranges of UTF-8, until they are written.
 */
final class Tags {
  private static final int BUCKETS = 128;

  private final List<Tag> inOrder = new ArrayList<>();
  private final @Nullable Tag[] buckets = new Tag[BUCKETS];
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

  /** At most what {@link #writeTo} writes. */
  int mostBytes() {
    return textBytes + 12 * inOrder.size();
  }

  void writeTo(ByteWriter out) {
    for (Tag tag : inOrder) {
      out.writeVarLong(Details.TAGS_TAG);
      out.writeVarLong(Call.fieldSize(tag.keyLength) + Call.fieldSize(tag.valueLength));
      out.writeByte(Details.KEY_TAG).writeVarLong(tag.keyLength);
      out.writeRaw(tag.key, tag.keyFrom, tag.keyLength);
      out.writeByte(Details.VALUE_TAG).writeVarLong(tag.valueLength);
      out.writeRaw(tag.value, tag.valueFrom, tag.valueLength);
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
    private final int hash;
    private @Nullable Tag next;

    Tag(byte[] key, int keyFrom, int keyLength, byte[] value, int valueFrom, int valueLength) {
      this.key = key;
      this.keyFrom = keyFrom;
      this.keyLength = keyLength;
      this.value = value;
      this.valueFrom = valueFrom;
      this.valueLength = valueLength;
      int sum = 0;
      for (int at = keyFrom; at < keyFrom + keyLength; at++) {
        sum = 31 * sum + key[at];
      }
      hash = sum;
    }

    /** Reads the next of the tags that {@link Details} holds. */
    static Tag read(ByteReader in) {
      in.readVarInt();
      ByteReader entry = in.readSection();
      int keyLength = entry.skipIf(Details.KEY_TAG) ? entry.skipBytes() : 0;
      int keyFrom = entry.position() - keyLength;
      int valueLength = entry.skipIf(Details.VALUE_TAG) ? entry.skipBytes() : 0;
      int valueFrom = entry.position() - valueLength;
      return new Tag(in.array(), keyFrom, keyLength, in.array(), valueFrom, valueLength);
    }

    private int bucket() {
      return (hash ^ hash >>> 7) & (BUCKETS - 1);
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
      return aLength == bLength
          && ByteReader.compare(a, aFrom, aFrom + aLength, b, bFrom, bFrom + bLength) == 0;
    }
  }
}

package io.chainstitch.call;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.Ranges;
import io.chainstitch.proto.Wire;
import java.util.Map;

/** Steps through a run of tags in protobuf, and tells where each key and value lies. */
public final class TagCursor {
  /** What stands before each tag of a call or a result. */
  public static final int FIELD = Details.TAGS_TAG;

  private final ByteReader in;
  private final int limit;
  private int keyFrom;
  private int keyTo;
  private int valueFrom;
  private int valueTo;
  private int entryFrom;

  public TagCursor(byte[] bytes, int from, int to) {
    in = new ByteReader(bytes, from, to);
    limit = to;
  }

  /** Over tags that have been decoded. */
  public static TagCursor of(Map<String, String> tags) {
    byte[] bytes = Wire.Call.newBuilder().putAllTags(tags).build().toByteArray();
    return new TagCursor(bytes, 0, bytes.length);
  }

  /** Steps onto the next tag. False if there is none. */
  public boolean next() {
    if (!in.hasMore()) {
      return false;
    }
    if (nextIfShort()) {
      return true;
    }
    in.readVarInt();
    ByteReader entry = in.readSection();
    entryFrom = entry.position();
    int keyLength = entry.skipIf(Details.KEY_TAG) ? entry.skipBytes() : 0;
    keyTo = entry.position();
    keyFrom = keyTo - keyLength;
    int valueLength = entry.skipIf(Details.VALUE_TAG) ? entry.skipBytes() : 0;
    valueTo = entry.position();
    valueFrom = valueTo - valueLength;
    return true;
  }

  /** Nearly every tag is a key and then a value, with three lengths of one byte. */
  private boolean nextIfShort() {
    byte[] bytes = in.array();
    int entry = in.position() + 3;
    if (entry + 4 > limit || bytes[entry - 3] >= 0 || bytes[entry - 2] < 0) {
      return false;
    }
    int end = entry + bytes[entry - 1];
    int keyEnd = entry + 2 + bytes[entry + 1];
    if (bytes[entry] != Details.KEY_TAG
        || bytes[entry + 1] < 0
        || keyEnd + 2 > end
        || end > limit
        || bytes[keyEnd] != Details.VALUE_TAG
        || bytes[keyEnd + 1] != end - keyEnd - 2) {
      return false;
    }
    entryFrom = entry;
    keyFrom = entry + 2;
    keyTo = keyEnd;
    valueFrom = keyEnd + 2;
    valueTo = end;
    in.moveTo(end);
    return true;
  }

  /** Whether each tag that is left is a key and then a value, both in UTF-8, and nothing else. */
  public boolean isRestPlain() {
    boolean isPlain = true;
    while (isPlain && next()) {
      isPlain =
          valueTo == in.position()
              && (Ranges.isAscii(array(), entryFrom, valueTo)
                  || (Ranges.isUtf8(array(), keyFrom, keyTo)
                      && Ranges.isUtf8(array(), valueFrom, valueTo)));
    }
    return isPlain;
  }

  public byte[] array() {
    return in.array();
  }

  public int keyFrom() {
    return keyFrom;
  }

  public int keyTo() {
    return keyTo;
  }

  public int valueFrom() {
    return valueFrom;
  }

  public int valueTo() {
    return valueTo;
  }
}

package io.chainstitch.formats.calls;

import io.chainstitch.formats.TextDetails;
import io.chainstitch.formats.text.Header;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a column or a JSON key stands for: one of the six fields, a detail, a tag or nothing. */
final class Field {
  static final int ID = 0;
  static final int SRC_IP = 1;
  static final int DST_IP = 2;
  static final int START_AT_MS = 3;
  static final int LATENCY_MSEC = 4;
  static final int END_AT_MS = 5;
  static final int START_AT_US = 6;
  static final int END_AT_US = 7;

  /** The fields above have a slot each in a {@link CallRow}. These do not. */
  static final int SLOTS = 8;

  static final int DETAIL = 8;
  static final int TAGS = 9;
  static final int TAG = 10;
  static final int OTHER = 11;

  private static final String[] SLOT_NAMES = {
    "id", "src_ip", "dst_ip", "start_at_ms", "latency_msec", "end_at_ms", "start_at_us", "end_at_us"
  };
  private static final String TAG_PREFIX = "tags.";
  private static final Map<String, Field> BY_PLAIN_NAME = new HashMap<>();
  private static final int LONGEST_NAME_CHARS = 100;

  static {
    for (int slot = 0; slot < SLOTS; slot++) {
      BY_PLAIN_NAME.put(Header.plainName(SLOT_NAMES[slot]), new Field(slot, SLOT_NAMES[slot]));
    }
    BY_PLAIN_NAME.put("latencyms", new Field(LATENCY_MSEC, SLOT_NAMES[LATENCY_MSEC]));
  }

  final int kind;

  /** Spelled as the {@code .proto} has it; of a tag, its key. */
  final String name;

  private Field(int kind, String name) {
    this.kind = kind;
    this.name = name;
  }

  /** Case, spaces and punctuation do not matter: {@code Src IP} and {@code srcIp} are src_ip. */
  static Field named(String name) {
    if (name.regionMatches(true, 0, TAG_PREFIX, 0, TAG_PREFIX.length())) {
      return new Field(TAG, name.substring(TAG_PREFIX.length()));
    }
    String plain = name.length() > LONGEST_NAME_CHARS ? "" : Header.plainName(name);
    Field field = BY_PLAIN_NAME.get(plain);
    field = field != null || plain.isEmpty() ? field : detail(plain);
    return field != null ? field : new Field(OTHER, name);
  }

  static String nameOf(int slot) {
    return SLOT_NAMES[slot];
  }

  boolean isOneOfSix() {
    return kind <= END_AT_MS;
  }

  private static @Nullable Field detail(String plain) {
    for (String name : TextDetails.NAMES) {
      if (name.replace("_", "").equals(plain)) {
        return new Field(name.equals("tags") ? TAGS : DETAIL, name);
      }
    }
    return null;
  }
}

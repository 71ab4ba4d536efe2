package io.chainstitch.call;

import static com.google.protobuf.WireFormat.WIRETYPE_FIXED64;
import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;

import com.google.common.base.CharMatcher;
import com.google.common.base.MoreObjects;
import com.google.common.base.Splitter;
import com.google.common.base.Utf8;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.MapEntry;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads details from text and protobuf into a {@link DetailsBuilder}. */
public final class DetailsInput {
  /** Input may not name a host: that would let a detail change a call's edges. */
  private static final ImmutableMap<String, FieldDescriptor> READ_FROM_INPUT =
      Maps.uniqueIndex(
          DetailFields.ALL.stream()
              .filter(field -> field.getNumber() != Wire.Call.VALUES_FIELD_NUMBER)
              .filter(field -> !field.getName().endsWith("_host"))
              .iterator(),
          FieldDescriptor::getName);

  private static final Splitter WORDS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

  /** Asking a descriptor takes longer than reading the field. */
  private static final @Nullable FieldDescriptor[] BY_SLOT =
      new FieldDescriptor[DetailFields.SLOTS];

  private static final int[] TAGS_BY_SLOT = new int[DetailFields.SLOTS];

  static {
    for (FieldDescriptor field : READ_FROM_INPUT.values()) {
      int slot = field.getNumber() - DetailFields.FIRST_NUMBER;
      int type = field.isPacked() ? WIRETYPE_LENGTH_DELIMITED : field.getLiteType().getWireType();
      BY_SLOT[slot] = field;
      TAGS_BY_SLOT[slot] = field.getNumber() << 3 | type;
    }
  }

  private DetailsInput() {}

  /** The details that input may give. */
  public static ImmutableSet<String> names() {
    return READ_FROM_INPUT.keySet();
  }

  /** Sets a single detail of any type from input. False if it may not give one of that name. */
  public static boolean set(DetailsBuilder details, String name, @Nullable String text) {
    FieldDescriptor field = READ_FROM_INPUT.get(name);
    if (field == null || field.isMapField()) {
      return false;
    }
    if (text != null && field.isRepeated()) {
      details.clues(
          field.getNumber(),
          WORDS
              .splitToStream(text)
              .mapToInt(word -> MoreObjects.firstNonNull(Ints.tryParse(word), -1))
              .toArray());
    } else if (text == null || field.getJavaType() == JavaType.STRING) {
      details.text(field.getNumber(), text);
    } else if (!text.trim().isEmpty()) {
      String word = text.trim().toLowerCase(Locale.ROOT);
      Long value = field.getJavaType() == JavaType.BOOLEAN ? truth(word) : number(field, word);
      if (value == null) {
        details.drop();
      } else {
        details.number(field, value);
      }
    }
    return true;
  }

  /**
   * Reads the value that follows this tag in a {@code Call} from input. False, with nothing read,
   * if it is no detail; under a detail's number with another wire type, it is the user's own field.
   */
  public static boolean readField(DetailsBuilder details, int tag, CodedInputStream in)
      throws IOException {
    int slot = (tag >>> 3) - DetailFields.FIRST_NUMBER;
    FieldDescriptor field = slot >= 0 && slot < BY_SLOT.length ? BY_SLOT[slot] : null;
    if (field == null || tag != TAGS_BY_SLOT[slot]) {
      return false;
    }
    if ((tag & 7) == WIRETYPE_VARINT) {
      details.number(field, in.readInt64());
    } else if ((tag & 7) == WIRETYPE_FIXED64) {
      details.number(field, in.readFixed64());
    } else if (tag == Details.TAGS_TAG) {
      readTag(details, in.readByteArray());
    } else if (field.isRepeated()) {
      readClues(details, field.getNumber(), in.readByteArray());
    } else {
      byte[] text = in.readByteArray();
      if (Utf8.isWellFormed(text)) {
        details.text(field.getNumber(), text);
      } else {
        details.drop();
      }
    }
    return true;
  }

  /** The details of a message that Chainstitch wrote. */
  static DetailsBuilder of(Message message) {
    DetailsBuilder details = Details.builder();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.getNumber() < DetailFields.FIRST_NUMBER) {
        continue;
      }
      if (field.isMapField()) {
        for (Object element : (List<?>) message.getField(field)) {
          MapEntry<?, ?> entry = (MapEntry<?, ?>) element;
          details.tag((String) entry.getKey(), (String) entry.getValue());
        }
      } else if (field.isRepeated()) {
        if (field.getJavaType() == JavaType.INT) {
          List<?> listed = (List<?>) message.getField(field);
          details.clues(field.getNumber(), listed.stream().mapToInt(Integer.class::cast).toArray());
        }
      } else if (message.hasField(field)) {
        Object value = message.getField(field);
        if (value instanceof String) {
          details.text(field.getNumber(), (String) value);
        } else {
          details.number(
              field,
              value instanceof Number ? ((Number) value).longValue() : value.equals(true) ? 1 : 0);
        }
      }
    }
    return details;
  }

  private static void readClues(DetailsBuilder details, int number, byte[] packed) {
    int[] clues = new int[packed.length];
    int count = 0;
    try {
      for (ByteReader in = new ByteReader(packed); in.hasMore(); ) {
        clues[count++] = in.readVarInt();
      }
      details.clues(number, Arrays.copyOf(clues, count));
    } catch (MalformedBytesException e) {
      details.drop();
    }
  }

  /** A wire id has 64 bits, which some write with a sign and some without. */
  private static @Nullable Long number(FieldDescriptor field, String word) {
    Long signed = Longs.tryParse(word);
    if (signed != null || field.getNumber() != Wire.Call.WIRE_ID_FIELD_NUMBER) {
      return signed;
    }
    try {
      return Long.parseUnsignedLong(word);
    } catch (NumberFormatException e) {
      return null;
    }
  }

  private static void readTag(DetailsBuilder details, byte[] entry) {
    int keyFrom = 0;
    int keyTo = 0;
    int valueFrom = 0;
    int valueTo = 0;
    try {
      ByteReader in = new ByteReader(entry);
      while (in.hasMore()) {
        if (in.skipIf(Details.KEY_TAG)) {
          keyFrom = in.readSection().position();
          keyTo = in.position();
        } else if (in.skipIf(Details.VALUE_TAG)) {
          valueFrom = in.readSection().position();
          valueTo = in.position();
        } else {
          throw new MalformedBytesException("it is not a key and a value");
        }
      }
      details.tag(entry, keyFrom, keyTo, valueFrom, valueTo);
    } catch (MalformedBytesException e) {
      details.drop();
    }
  }

  private static @Nullable Long truth(String word) {
    if (word.equals("true") || word.equals("1") || word.equals("yes")) {
      return 1L;
    }
    return word.equals("false") || word.equals("0") || word.equals("no") ? Long.valueOf(0) : null;
  }
}

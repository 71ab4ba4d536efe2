package io.chainstitch.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The JSON form of every message.
 *
 * <p>Protobuf's own mapping writes 64-bit numbers as strings. This one keeps the field names,
 * writes numbers as numbers, and writes every field, empty lists too. Only a field with presence (a
 * message, a member of a oneof, or one declared {@code optional}) is left out when unset, and a
 * list declared {@code omit_if_empty}. A map is an object, and is left out when empty.
 */
public final class ProtoJson {
  private static final ThreadLocal<Map<Descriptor, WireJson>> WRITERS =
      ThreadLocal.withInitial(HashMap::new);

  private ProtoJson() {}

  /** Decodes a topic's value, which is JSON if it starts with a brace and protobuf otherwise. */
  @SuppressWarnings("unchecked") // A message's builder builds that message's class.
  public static <M extends Message> M decode(byte[] value, M prototype) throws IOException {
    Message.Builder builder = prototype.newBuilderForType();
    if (value.length == 0 || value[0] != '{') {
      return (M) builder.mergeFrom(value).build();
    }
    try (JsonParser in = Json.FACTORY.createParser(value)) {
      in.nextToken();
      return (M) read(in, builder);
    }
  }

  /** One line of UTF-8, with no line end. */
  public static byte[] toJson(Message message) {
    ByteWriter out = new ByteWriter(256 + 2 * message.getSerializedSize());
    WRITERS
        .get()
        .computeIfAbsent(message.getDescriptorForType(), WireJson::new)
        .write(new ByteReader(message.toByteArray()), out);
    return out.toByteArray();
  }

  public static byte[] toJson(Map<String, String> texts) {
    return Json.toBytes(
        out -> {
          out.writeStartObject();
          for (Map.Entry<String, String> text : texts.entrySet()) {
            out.writeStringField(text.getKey(), text.getValue());
          }
          out.writeEndObject();
        });
  }

  /** One object with the members of all these, each of which has no space around its braces. */
  public static byte[] merged(byte[]... objects) {
    ByteWriter out = new ByteWriter(Stream.of(objects).mapToInt(object -> object.length).sum());
    out.writeByte('{');
    for (byte[] object : objects) {
      int length = object.length - "{}".length();
      (length > 0 && out.size() > 1 ? out.writeByte(',') : out).writeRaw(object, 1, length);
    }
    return out.writeByte('}').toByteArray();
  }

  public static void write(Message message, JsonGenerator out) throws IOException {
    out.writeStartObject();
    writeFields(message, out);
    out.writeEndObject();
  }

  /** Writes the message's fields into an object that the caller has opened. */
  public static void writeFields(Message message, JsonGenerator out) throws IOException {
    try (JsonParser in = Json.FACTORY.createParser(toJson(message))) {
      in.nextToken();
      while (in.nextToken() != JsonToken.END_OBJECT || !in.getParsingContext().inRoot()) {
        // A generator that wraps another may want to see each text.
        if (in.currentToken() == JsonToken.VALUE_STRING) {
          out.writeString(in.getText());
        } else {
          out.copyCurrentEvent(in);
        }
      }
    }
  }

  private static Message read(JsonParser in, Message.Builder builder) throws IOException {
    expect(in, JsonToken.START_OBJECT);
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      FieldDescriptor field = builder.getDescriptorForType().findFieldByName(in.currentName());
      if (in.nextToken() == JsonToken.VALUE_NULL || field == null) {
        in.skipChildren();
      } else if (field.isMapField()) {
        readMap(in, builder, field);
      } else if (field.isRepeated()) {
        expect(in, JsonToken.START_ARRAY);
        while (in.nextToken() != JsonToken.END_ARRAY) {
          Object element = readValue(in, builder, field);
          if (element != null) {
            builder.addRepeatedField(field, element);
          }
        }
      } else {
        Object value = readValue(in, builder, field);
        if (value != null) {
          builder.setField(field, value);
        }
      }
    }
    return builder.build();
  }

  private static void readMap(JsonParser in, Message.Builder parent, FieldDescriptor field)
      throws IOException {
    expect(in, JsonToken.START_OBJECT);
    List<FieldDescriptor> keyAndValue = field.getMessageType().getFields();
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      Message.Builder entry = parent.newBuilderForField(field);
      entry.setField(keyAndValue.get(0), in.currentName());
      in.nextToken();
      Object value = readValue(in, entry, keyAndValue.get(1));
      if (value != null) {
        parent.addRepeatedField(field, entry.setField(keyAndValue.get(1), value).build());
      }
    }
  }

  /** Null for an enum value that a later release added. */
  private static @Nullable Object readValue(
      JsonParser in, Message.Builder parent, FieldDescriptor field) throws IOException {
    switch (field.getJavaType()) {
      case MESSAGE:
        return read(in, parent.newBuilderForField(field));
      case INT:
        return in.getIntValue();
      case LONG:
        return in.getLongValue();
      case FLOAT:
        return in.getFloatValue();
      case DOUBLE:
        return in.getDoubleValue();
      case BOOLEAN:
        return in.getBooleanValue();
      case BYTE_STRING:
        return ByteString.copyFrom(in.getBinaryValue());
      case ENUM:
        expect(in, JsonToken.VALUE_STRING);
        return field.getEnumType().findValueByName(in.getText());
      default:
        expect(in, JsonToken.VALUE_STRING);
        return in.getText();
    }
  }

  private static void expect(JsonParser in, JsonToken token) throws JsonParseException {
    if (in.currentToken() != token) {
      throw new JsonParseException(in, "expected " + token + ", found " + in.currentToken());
    }
  }
}

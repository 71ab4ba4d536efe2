package io.chainstitch.json;

import static com.google.protobuf.WireFormat.WIRETYPE_FIXED64;
import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.proto.JsonWire;
import org.jspecify.annotations.Nullable;

/**
 * Writes {@link ProtoJson}'s form straight from a message's bytes, which is several times faster
 * than by way of the message. It is for bytes that Chainstitch wrote, and for one thread.
 */
public final class WireJson {
  private static final int ABSENT = -1;
  private static final int TYPE_BITS = 3;

  /** Read as a value, these are the default of every type. */
  private static final byte[] ZEROS = new byte[Double.BYTES];

  private final Member[] members;
  private final @Nullable Member[] byNumber;

  /** The type must not contain itself. */
  public WireJson(Descriptor type) {
    members = type.getFields().stream().map(Member::new).toArray(Member[]::new);
    int most = type.getFields().stream().mapToInt(FieldDescriptor::getNumber).max().orElse(0);
    byNumber = new Member[most + 1];
    for (Member member : members) {
      byNumber[member.field.getNumber()] = member;
    }
  }

  /** Writes the message that is the rest of {@code in} as one object. */
  public void write(ByteReader in, ByteWriter out) {
    locate(in);
    int start = out.writeByte('{').size();
    for (Member member : members) {
      if (member.from != ABSENT || member.isAlwaysWritten) {
        int comma = out.size() == start ? 1 : 0;
        out.writeRaw(member.label, comma, member.label.length - comma);
        member.write(in.array(), out);
      }
    }
    out.writeByte('}');
  }

  /** Fields may lie in any order, and a stored call's details do come first. */
  private void locate(ByteReader in) {
    for (Member member : members) {
      member.from = ABSENT;
    }
    while (in.hasMore()) {
      int from = in.position();
      int tag = in.readVarInt();
      skip(tag, in);
      int number = tag >>> TYPE_BITS;
      Member member = number < byNumber.length ? byNumber[number] : null;
      if (member != null) {
        member.from = member.from != ABSENT && member.isRepeated ? member.from : from;
        member.to = in.position();
      }
    }
  }

  private static void skip(int tag, ByteReader in) {
    switch (WireFormat.getTagWireType(tag)) {
      case WIRETYPE_LENGTH_DELIMITED:
        in.skipBytes();
        break;
      case WIRETYPE_VARINT:
        in.readVarLong();
        break;
      case WIRETYPE_FIXED64:
        in.readDouble();
        break;
      default:
        throw new MalformedBytesException("field " + (tag >>> TYPE_BITS) + " is of no known type");
    }
  }

  private static void writeText(ByteReader in, ByteWriter out) {
    int length = in.skipBytes();
    int from = in.position() - length;
    byte[] bytes = in.array();
    for (int at = from; at < from + length; at++) {
      if (bytes[at] < ' ' || bytes[at] > '~' || bytes[at] == '"' || bytes[at] == '\\') {
        byte[] escaped =
            Json.toBytes(json -> json.writeString(new String(bytes, from, length, UTF_8)));
        out.writeRaw(escaped, 0, escaped.length);
        return;
      }
    }
    out.writeByte('"').writeRaw(bytes, from, length).writeByte('"');
  }

  private static void writeAscii(String text, ByteWriter out) {
    out.writeRaw(text.getBytes(US_ASCII), 0, text.length());
  }

  /** A field, and where it lies in the message at hand. */
  private static final class Member {
    final FieldDescriptor field;
    final byte[] label;
    final boolean isRepeated;
    final boolean isAlwaysWritten;
    private final FieldDescriptor.Type type;
    private final boolean isMap;
    private final @Nullable WireJson nested;
    int from;
    int to;

    Member(FieldDescriptor field) {
      this.field = field;
      label = (",\"" + field.getName() + "\":").getBytes(US_ASCII);
      type = field.getType();
      isRepeated = field.isRepeated();
      isMap = field.isMapField();
      isAlwaysWritten =
          !isMap && !field.hasPresence() && !field.getOptions().getExtension(JsonWire.omitIfEmpty);
      nested = type == FieldDescriptor.Type.MESSAGE ? new WireJson(field.getMessageType()) : null;
    }

    void write(byte[] bytes, ByteWriter out) {
      if (isRepeated) {
        out.writeByte(isMap ? '{' : '[');
        if (from != ABSENT) {
          writeElements(new ByteReader(bytes, from, to), out);
        }
        out.writeByte(isMap ? '}' : ']');
      } else if (from == ABSENT) {
        writeValue(new ByteReader(ZEROS), out);
      } else {
        ByteReader in = new ByteReader(bytes, from, to);
        in.readVarLong();
        writeValue(in, out);
      }
    }

    private void writeElements(ByteReader in, ByteWriter out) {
      int start = out.size();
      int number = field.getNumber();
      boolean isPacked = field.isPacked();
      while (in.hasMore()) {
        int tag = in.readVarInt();
        if (tag >>> TYPE_BITS != number) {
          skip(tag, in);
        } else if (isPacked && WireFormat.getTagWireType(tag) == WIRETYPE_LENGTH_DELIMITED) {
          for (ByteReader values = in.readSection(); values.hasMore(); ) {
            writeValue(values, out.size() == start ? out : out.writeByte(','));
          }
        } else {
          writeValue(in, out.size() == start ? out : out.writeByte(','));
        }
      }
    }

    private void writeValue(ByteReader in, ByteWriter out) {
      switch (type) {
        case STRING:
          writeText(in, out);
          break;
        case INT64:
        case UINT64:
          out.writeDecimal(in.readVarLong());
          break;
        case INT32:
        case UINT32:
          out.writeDecimal(in.readVarInt());
          break;
        case BOOL:
          writeAscii(String.valueOf(in.readVarLong() != 0), out);
          break;
        case DOUBLE:
          double value = in.readDouble();
          writeAscii(Double.isFinite(value) ? Double.toString(value) : "\"" + value + '"', out);
          break;
        case ENUM:
          int number = in.readVarInt();
          writeAscii(
              '"' + field.getEnumType().findValueByNumberCreatingIfUnknown(number).getName() + '"',
              out);
          break;
        case MESSAGE:
          writeNested(requireNonNull(nested), in.readSection(), out);
          break;
        default:
          throw new IllegalStateException(field + " is of a type that is not written here");
      }
    }

    private void writeNested(WireJson message, ByteReader in, ByteWriter out) {
      if (isMap) {
        message.locate(in);
        message.members[0].write(in.array(), out);
        message.members[1].write(in.array(), out.writeByte(':'));
      } else {
        message.write(in, out);
      }
    }
  }
}

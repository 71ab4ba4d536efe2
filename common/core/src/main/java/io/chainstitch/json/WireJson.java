package io.chainstitch.json;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.JsonWire;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes {@link ProtoJson}'s form straight from the bytes of a valid message. It is for one thread.
 */
public final class WireJson {
  private static final int TYPE_BITS = 3;

  /** Read as a value, these are the default of every type. */
  private static final byte[] ZEROS = new byte[Double.BYTES];

  private static final byte[] TRUE = ascii("true");
  private static final byte[] FALSE = ascii("false");
  private static final int FRACTIONS_KEPT = 1 << 10;

  /** For each byte, 1 if JSON cannot hold it as it is. */
  private static final byte[] NEEDS_CARE = new byte[1 << Byte.SIZE];

  static {
    for (int unit = 0; unit < NEEDS_CARE.length; unit++) {
      NEEDS_CARE[unit] = (byte) (unit < ' ' || unit > '~' || unit == '"' || unit == '\\' ? 1 : 0);
    }
  }

  private final ByteWriter line = new ByteWriter();
  private final Member[] members;
  private final @Nullable Member[] byNumber;

  /** Sets of members, with a bit for each. */
  private long alwaysWritten;

  private long present;

  /** The type must not contain itself, nor have over 64 fields. */
  public WireJson(Descriptor type) {
    checkArgument(type.getFields().size() <= Long.SIZE, "%s has too many fields", type.getName());
    members = type.getFields().stream().map(Member::new).toArray(Member[]::new);
    int most = type.getFields().stream().mapToInt(FieldDescriptor::getNumber).max().orElse(0);
    byNumber = new Member[most + 1];
    for (Member member : members) {
      byNumber[member.field.getNumber()] = member;
      alwaysWritten |= member.isAlwaysWritten ? member.bit : 0;
    }
  }

  /** Writes the message that is the rest of {@code in} as one object. */
  public void write(ByteReader in, ByteWriter out) {
    locate(in);
    out.writeByte('{');
    int comma = 1;
    for (long left = present | alwaysWritten; left != 0; left &= left - 1) {
      Member member = members[Long.numberOfTrailingZeros(left)];
      out.writeRaw(member.label, comma, member.label.length - comma);
      write(member, in, out);
      comma = 0;
    }
    out.writeByte('}');
  }

  /** Writes a message and a line end. */
  public void writeLine(byte[] message, OutputStream out) throws IOException {
    line.clear();
    write(new ByteReader(message), line);
    out.write(line.writeByte('\n').array(), 0, line.size());
  }

  private void write(Member member, ByteReader in, ByteWriter out) {
    if ((present & member.bit) == 0) {
      out.writeRaw(member.absent);
    } else if (member.isRepeated) {
      member.writeElements(in.moveTo(member.from), out);
    } else {
      member.writeValue(in.moveTo(member.from), out);
    }
  }

  /** Fields may lie in any order, and a stored call's details do come first. */
  private void locate(ByteReader in) {
    present = 0;
    while (in.hasMore()) {
      int tagFrom = in.position();
      int tag = in.readVarInt();
      int valueFrom = in.position();
      in.skipValue(tag);
      int number = tag >>> TYPE_BITS;
      Member member = number < byNumber.length ? byNumber[number] : null;
      if (member != null && member.takes(tag)) {
        if (!member.isRepeated) {
          member.from = valueFrom;
        } else if ((present & member.bit) == 0) {
          member.from = tagFrom;
        }
        member.to = in.position();
        present |= member.bit;
      }
    }
  }

  private static void writeText(ByteReader in, ByteWriter out) {
    int length = in.skipBytes();
    int from = in.position() - length;
    byte[] bytes = in.array();
    int care = 0;
    for (int at = from; at < from + length; at++) {
      care |= NEEDS_CARE[bytes[at] & 0xFF];
    }
    if (care == 0) {
      out.writeByte('"').writeRaw(bytes, from, length).writeByte('"');
    } else {
      out.writeRaw(Json.toBytes(json -> json.writeString(new String(bytes, from, length, UTF_8))));
    }
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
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
    private final int number;
    private final int wireType;
    private final boolean isPacked;

    /** Printing a fraction is slow, and most are one of a few. */
    private final Map<Double, byte[]> fractions = new HashMap<>();

    final long bit;
    final byte[] absent;
    int from;
    int to;

    Member(FieldDescriptor field) {
      this.field = field;
      label = ascii(",\"" + field.getName() + "\":");
      bit = 1L << field.getIndex();
      number = field.getNumber();
      type = field.getType();
      wireType = field.getLiteType().getWireType();
      isRepeated = field.isRepeated();
      isPacked = field.isPacked();
      isMap = field.isMapField();
      isAlwaysWritten =
          !isMap && !field.hasPresence() && !field.getOptions().getExtension(JsonWire.omitIfEmpty);
      nested = type == FieldDescriptor.Type.MESSAGE ? new WireJson(field.getMessageType()) : null;
      ByteWriter out = new ByteWriter();
      if (isRepeated) {
        writeElements(new ByteReader(ZEROS), out);
      } else {
        writeValue(new ByteReader(ZEROS), out);
      }
      absent = out.toByteArray();
    }

    /** Under its number with another type, it is a field of some other message. */
    boolean takes(int tag) {
      int given = WireFormat.getTagWireType(tag);
      return given == wireType || (isPacked && given == WIRETYPE_LENGTH_DELIMITED);
    }

    void writeElements(ByteReader in, ByteWriter out) {
      int start = out.writeByte(isMap ? '{' : '[').size();
      while (in.position() < to) {
        int tag = in.readVarInt();
        if (tag >>> TYPE_BITS != number || !takes(tag)) {
          in.skipValue(tag);
        } else if (isPacked && WireFormat.getTagWireType(tag) == WIRETYPE_LENGTH_DELIMITED) {
          for (ByteReader values = in.readSection(); values.hasMore(); ) {
            writeValue(values, out.size() == start ? out : out.writeByte(','));
          }
        } else {
          writeValue(in, out.size() == start ? out : out.writeByte(','));
        }
      }
      out.writeByte(isMap ? '}' : ']');
    }

    void writeValue(ByteReader in, ByteWriter out) {
      switch (type) {
        case STRING:
          writeText(in, out);
          break;
        case BYTES:
          out.writeRaw(ascii('"' + Base64.getEncoder().encodeToString(in.readBytes()) + '"'));
          break;
        case INT64:
        case UINT64:
          out.writeDecimal(in.readVarLong());
          break;
        case FIXED64:
          out.writeDecimal(in.readFixedLong());
          break;
        case INT32:
        case UINT32:
          out.writeDecimal(in.readVarInt());
          break;
        case BOOL:
          out.writeRaw(in.readVarLong() != 0 ? TRUE : FALSE);
          break;
        case DOUBLE:
          out.writeRaw(print(in.readDouble()));
          break;
        case ENUM:
          String name =
              field.getEnumType().findValueByNumberCreatingIfUnknown(in.readVarInt()).getName();
          out.writeRaw(ascii('"' + name + '"'));
          break;
        case MESSAGE:
          writeNested(requireNonNull(nested), in.readSection(), out);
          break;
        default:
          throw new IllegalStateException(field + " is of a type that is not written here");
      }
    }

    private byte[] print(double value) {
      if (fractions.size() > FRACTIONS_KEPT) {
        fractions.clear();
      }
      return fractions.computeIfAbsent(
          value, any -> ascii(Double.isFinite(any) ? any.toString() : "\"" + any + '"'));
    }

    private void writeNested(WireJson message, ByteReader in, ByteWriter out) {
      if (isMap) {
        message.locate(in);
        message.write(message.members[0], in, out);
        message.write(message.members[1], in, out.writeByte(':'));
      } else {
        message.write(in, out);
      }
    }
  }
}

package io.chainstitch.export.clickhouse;

import com.google.common.collect.ImmutableSet;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Details;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A protobuf field as a column: its type, and its values in RowBinary. Absent text is empty, and an
 * absent number or flag is NULL.
 */
final class Column {
  /** Text that repeats, and is grouped by. Other text is stored plainly, which is always right. */
  private static final ImmutableSet<String> FEW_VALUES =
      ImmutableSet.copyOf(
          ("src_ip dst_ip src_host dst_host src_service dst_service service operation status"
                  + " seen_at protocol kind by host rule state level previous_level figure")
              .split(" ", -1));

  private final FieldDescriptor field;
  private final boolean repeated;
  private final boolean nullable;
  private final List<Column> parts;

  private Column(FieldDescriptor field) {
    this.field = field;
    JavaType type = field.getJavaType();
    repeated = field.isRepeated();
    nullable = field.hasPresence() && !isText() && type != JavaType.MESSAGE;
    parts = type == JavaType.MESSAGE ? of(field.getMessageType()) : Collections.emptyList();
  }

  static List<Column> of(Descriptor message) {
    return message.getFields().stream()
        .filter(field -> !Details.isEvidence(field))
        .map(Column::new)
        .collect(Collectors.toList());
  }

  String name() {
    return field.getName();
  }

  /** The fields of a message inside the record. */
  List<Column> parts() {
    return field.isMapField() ? Collections.emptyList() : parts;
  }

  String type() {
    if (field.isMapField()) {
      return "Map(LowCardinality(String), String)";
    }
    String type = nullable ? "Nullable(" + valueType() + ")" : valueType();
    return repeated ? "Array(" + type + ")" : type;
  }

  void write(Message record, ByteWriter out) {
    if (repeated) {
      List<?> values = (List<?>) record.getField(field);
      out.writeVarLong(values.size());
      for (Object value : values) {
        writeValue(value, out);
      }
    } else if (nullable && !record.hasField(field)) {
      out.writeByte(1);
    } else {
      if (nullable) {
        out.writeByte(0);
      }
      writeValue(record.getField(field), out);
    }
  }

  static void writeFixed(long value, int bytes, ByteWriter out) {
    for (int at = 0; at < bytes; at++) {
      out.writeByte((int) (value >>> (Byte.SIZE * at)));
    }
  }

  private boolean isText() {
    JavaType type = field.getJavaType();
    return type == JavaType.STRING || type == JavaType.BYTE_STRING || type == JavaType.ENUM;
  }

  private String valueType() {
    switch (field.getJavaType()) {
      case INT:
        return field.getType() == FieldDescriptor.Type.UINT32 ? "UInt32" : "Int32";
      case LONG:
        return field.getType() == FieldDescriptor.Type.UINT64 ? "UInt64" : "Int64";
      case FLOAT:
      case DOUBLE:
        return "Float64";
      case BOOLEAN:
        return "Bool";
      case MESSAGE:
        return parts.stream()
            .map(part -> part.name() + " " + part.type())
            .collect(Collectors.joining(", ", "Tuple(", ")"));
      default:
        return FEW_VALUES.contains(name()) ? "LowCardinality(String)" : "String";
    }
  }

  private void writeValue(Object value, ByteWriter out) {
    switch (field.getJavaType()) {
      case STRING:
        out.writeString((String) value);
        break;
      case INT:
        writeFixed((Integer) value, Integer.BYTES, out);
        break;
      case LONG:
        writeFixed((Long) value, Long.BYTES, out);
        break;
      case FLOAT:
      case DOUBLE:
        out.writeDouble(((Number) value).doubleValue());
        break;
      case BOOLEAN:
        out.writeBoolean((Boolean) value);
        break;
      case BYTE_STRING:
        out.writeBytes(((ByteString) value).toByteArray());
        break;
      case ENUM:
        out.writeString(((EnumValueDescriptor) value).getName());
        break;
      case MESSAGE:
        for (Column part : parts) {
          part.write((Message) value, out);
        }
        break;
    }
  }
}

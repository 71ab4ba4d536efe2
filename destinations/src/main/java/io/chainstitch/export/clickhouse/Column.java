package io.chainstitch.export.clickhouse;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Details;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A protobuf field as a column: its type, and its values in the format Native. Absent text is
 * empty, and an absent number or flag is NULL.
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

  /** What stands before all of a column's values. */
  void writePrefix(ByteWriter out) {
    if (field.isMapField() || hasDictionary()) {
      out.writeFixedLong(Dictionary.VERSION);
    }
    parts().forEach(part -> part.writePrefix(out));
  }

  /** Writes this field of each record. A map is left to {@link TagMaps}. */
  void write(List<? extends Message> records, ByteWriter out) {
    List<Object> values = new ArrayList<>(records.size());
    for (Message record : records) {
      if (repeated) {
        values.addAll((List<?>) record.getField(field));
        out.writeFixedLong(values.size());
      } else {
        values.add(record.getField(field));
        if (nullable) {
          out.writeBoolean(!record.hasField(field));
        }
      }
    }
    if (field.getJavaType() == JavaType.MESSAGE) {
      parts.forEach(part -> part.write(Lists.transform(values, Message.class::cast), out));
    } else if (hasDictionary()) {
      Dictionary texts = new Dictionary();
      int[] numbers = values.stream().map(Column::text).mapToInt(texts::numberOf).toArray();
      texts.write(numbers, numbers.length, out);
    } else {
      values.forEach(value -> writeValue(value, out));
    }
  }

  boolean isMap() {
    return field.isMapField();
  }

  private boolean hasDictionary() {
    return isText() && FEW_VALUES.contains(name());
  }

  private static String text(Object value) {
    return value instanceof String ? (String) value : ((EnumValueDescriptor) value).getName();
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
        return hasDictionary() ? "LowCardinality(String)" : "String";
    }
  }

  private void writeValue(Object value, ByteWriter out) {
    switch (field.getJavaType()) {
      case INT:
        out.writeFixed((Integer) value, Integer.BYTES);
        break;
      case LONG:
        out.writeFixedLong((Long) value);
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
      default:
        out.writeString(text(value));
    }
  }
}

package io.chainstitch.export.clickhouse;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import com.google.common.collect.ImmutableSet;
import com.google.common.primitives.Ints;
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
import org.jspecify.annotations.Nullable;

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
        .collect(toList());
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

  /** None yet. Those of a map are left to {@link TagMaps}. */
  Values values() {
    return new Values();
  }

  boolean isMap() {
    return field.isMapField();
  }

  private boolean hasDictionary() {
    return isText() && FEW_VALUES.contains(name());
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
            .collect(joining(", ", "Tuple(", ")"));
      default:
        return hasDictionary() ? "LowCardinality(String)" : "String";
    }
  }

  /**
   * This column of one block. A record is added to all columns before the next, since a pass over a
   * large batch for each column would miss the cache at every value.
   */
  final class Values {
    /** For each row, where its array ends or whether it is NULL. */
    private final ByteWriter shape = new ByteWriter();

    private final ByteWriter plain = new ByteWriter();
    private final @Nullable Dictionary texts = hasDictionary() ? new Dictionary() : null;
    private final List<Values> inner = parts().stream().map(Column::values).collect(toList());
    private int[] numbers = new int[16];
    private int count;

    void add(Message record) {
      if (repeated) {
        ((List<?>) record.getField(field)).forEach(this::addValue);
        shape.writeFixedLong(count);
      } else {
        addValue(record.getField(field));
        if (nullable) {
          shape.writeBoolean(!record.hasField(field));
        }
      }
    }

    void write(ByteWriter out) {
      writePrefix(out);
      writeData(out);
    }

    private void writePrefix(ByteWriter out) {
      if (texts != null) {
        out.writeFixedLong(Dictionary.VERSION);
      }
      inner.forEach(part -> part.writePrefix(out));
    }

    private void writeData(ByteWriter out) {
      out.writeRaw(shape.array(), 0, shape.size()).writeRaw(plain.array(), 0, plain.size());
      inner.forEach(part -> part.writeData(out));
      if (texts != null) {
        texts.write(numbers, count, out);
      }
    }

    private void addValue(Object value) {
      switch (field.getJavaType()) {
        case MESSAGE:
          inner.forEach(part -> part.add((Message) value));
          break;
        case INT:
          plain.writeFixed((Integer) value, Integer.BYTES);
          break;
        case LONG:
          plain.writeFixedLong((Long) value);
          break;
        case FLOAT:
        case DOUBLE:
          plain.writeDouble(((Number) value).doubleValue());
          break;
        case BOOLEAN:
          plain.writeBoolean((Boolean) value);
          break;
        case BYTE_STRING:
          plain.writeBytes(((ByteString) value).toByteArray());
          break;
        case ENUM:
          addText(((EnumValueDescriptor) value).getName());
          break;
        case STRING:
          addText((String) value);
          break;
      }
      count++;
    }

    private void addText(String text) {
      if (texts == null) {
        plain.writeString(text);
      } else {
        numbers = Ints.ensureCapacity(numbers, count + 1, count);
        numbers[count] = texts.numberOf(text);
      }
    }
  }
}

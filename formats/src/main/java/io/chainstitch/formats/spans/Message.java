package io.chainstitch.formats.spans;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Exact;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A tracer's message, read the same way from JSON and from protobuf. What is absent is empty. */
public interface Message {
  /** A field's number in protobuf, up to 15, and its names in JSON. */
  final class Field {
    final int number;
    final String[] names;

    private Field(int number, String[] names) {
      this.number = number;
      this.names = names;
    }
  }

  static Field field(int number, String... names) {
    return new Field(number, names);
  }

  /** The highest number among its fields in protobuf, and 0 in JSON. */
  int highestField();

  boolean has(Field field);

  /** A text, or a number in digits. */
  String text(Field field);

  /** Bytes in hexadecimal. */
  String id(Field field);

  @Nullable Exact time(Field field, TimeUnit unit) throws InvalidCallException;

  @Nullable Exact duration(Field field, TimeUnit unit) throws InvalidCallException;

  Message child(Field field);

  List<Message> all(Field field);

  /** Reads a map of texts, or a list of messages with a key in field 1 and a text in field 2. */
  void readTags(Field field, Conventions tags);

  /**
   * Reads OpenTelemetry's pairs. Those of the common kinds, a text or a whole number in protobuf,
   * are copied, and the others are handed over in their turn.
   */
  default void readAttributes(Field field, Conventions tags, Consumer<Message> others) {
    all(field).forEach(others);
  }

  /** As it stood in the input, for a reject. */
  byte[] raw();

  default boolean isBinary() {
    return highestField() > 0;
  }

  /** An enum or a boolean, which JSON may give by its name. */
  default boolean is(Field field, String name, int number) {
    String value = text(field);
    return value.equalsIgnoreCase(name) || value.equals(Integer.toString(number));
  }
}

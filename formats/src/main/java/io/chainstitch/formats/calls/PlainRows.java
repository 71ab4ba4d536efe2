package io.chainstitch.formats.calls;

import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.CallValidator;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows that most large tables are made of, at half the usual cost: the six fields and no
 * more, in ASCII with no spaces or quotes, and with times in whole milliseconds.
 */
final class PlainRows {
  private static final int MOST_DIGITS = 15;
  private static final int FIELDS = Field.END_AT_MS + 1;

  private final int[] slots;
  private final int[] from = new int[FIELDS];
  private final int[] to = new int[FIELDS];
  private final long[] numbers = new long[FIELDS];
  private final boolean hasLatency;
  private final boolean hasEnd;
  private final ByteWriter message = new ByteWriter();

  private PlainRows(int[] slots) {
    this.slots = slots;
    hasLatency = Arrays.stream(slots).anyMatch(slot -> slot == Field.LATENCY_MSEC);
    hasEnd = Arrays.stream(slots).anyMatch(slot -> slot == Field.END_AT_MS);
  }

  /** Null if no row under these columns is plain. */
  static @Nullable PlainRows under(Field[] columns) {
    int[] slots = Arrays.stream(columns).mapToInt(field -> field.kind).toArray();
    boolean suits =
        Arrays.stream(columns).allMatch(Field::isOneOfSix)
            && Arrays.stream(slots).distinct().count() == slots.length
            && Arrays.stream(slots).filter(slot -> slot <= Field.START_AT_MS).count() == 4
            && slots.length > 4;
    return suits ? new PlainRows(slots) : null;
  }

  /** Null unless the row is plain and its call is valid. */
  @Nullable Call read(String row, char separator, long nowMs) {
    byte[] bytes = row.getBytes(UTF_8);
    int at = 0;
    for (int slot : slots) {
      from[slot] = at;
      at = slot < Field.START_AT_MS ? skipText(bytes, at, separator) : readNumber(bytes, at, slot);
      to[slot] = at;
      if (at == from[slot] || (at < bytes.length && bytes[at] != separator)) {
        return null;
      }
      at++;
    }
    return at <= bytes.length ? null : CallValidator.ifPlain(message(bytes), nowMs);
  }

  private static int skipText(byte[] bytes, int first, char separator) {
    int at = first;
    while (at < bytes.length && bytes[at] > '"' && bytes[at] != separator) {
      at++;
    }
    return at;
  }

  private int readNumber(byte[] bytes, int first, int slot) {
    int last = Math.min(bytes.length, first + MOST_DIGITS);
    long number = 0;
    int at = first;
    for (; at < last && bytes[at] >= '0' && bytes[at] <= '9'; at++) {
      number = 10 * number + (bytes[at] - '0');
    }
    numbers[slot] = number;
    return at;
  }

  /** The slots are in the order of the fields of {@code Call}. */
  private byte[] message(byte[] row) {
    long startMs = numbers[Field.START_AT_MS];
    if (!hasLatency) {
      numbers[Field.LATENCY_MSEC] = numbers[Field.END_AT_MS] - startMs;
    } else if (!hasEnd) {
      numbers[Field.END_AT_MS] = startMs + numbers[Field.LATENCY_MSEC];
    }
    message.clear();
    for (int slot = 0; slot < Field.START_AT_MS; slot++) {
      message.writeByte((slot + 1) << 3 | WIRETYPE_LENGTH_DELIMITED);
      message.writeVarLong(to[slot] - from[slot]).writeRaw(row, from[slot], to[slot] - from[slot]);
    }
    for (int slot = Field.START_AT_MS; slot < FIELDS; slot++) {
      message.writeByte((slot + 1) << 3 | WIRETYPE_VARINT).writeVarLong(numbers[slot]);
    }
    return message.toByteArray();
  }
}

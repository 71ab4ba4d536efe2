package io.chainstitch.formatter;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.Message;
import io.chainstitch.json.Json;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** What the two formatters share. A record that cannot be read is shown as such, never thrown. */
final class RecordPrinter {
  static final String KIND_PROPERTY = "kind";

  private static final String ADVICE =
      "add --property kind=K, with K one of " + Arrays.toString(RecordKind.values());

  private final @Nullable String givenKind;

  RecordPrinter(@Nullable Object givenKind) {
    this.givenKind = givenKind == null ? null : givenKind.toString();
  }

  void print(ConsumerRecord<byte[], byte[]> record, PrintStream output) {
    try {
      Message message;
      try {
        message = kindOf(record).decode(record.value());
      } catch (IOException unreadable) {
        writeUnreadable(record, String.valueOf(unreadable.getMessage()), output);
        return;
      }
      ReadableJson.writeLine(message, record.partition(), output);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private RecordKind kindOf(ConsumerRecord<?, ?> record) throws IOException {
    String name = givenKind != null ? givenKind : record.topic();
    Optional<RecordKind> kind = RecordKind.namedIn(name);
    return kind.orElseThrow(() -> new IOException(name + " names no kind of record; " + ADVICE));
  }

  private static void writeUnreadable(ConsumerRecord<?, ?> record, String why, PrintStream output)
      throws IOException {
    try (JsonGenerator out = Json.FACTORY.createGenerator(output)) {
      out.writeStartObject();
      out.writeStringField("unreadable", why);
      out.writeStringField("topic", record.topic());
      out.writeNumberField("partition", record.partition());
      out.writeNumberField("offset", record.offset());
      out.writeEndObject();
      out.writeRaw('\n');
    }
  }
}

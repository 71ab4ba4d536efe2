package io.chainstitch.cli.topics;

import com.google.protobuf.Message;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.formatter.RecordKind;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Decodes a topic's records, and tells on standard error of those that are something else. */
public final class RecordDecoder {
  private static final int SKIPS_SHOWN = 10;

  private final RecordKind kind;
  private long skipped;

  public RecordDecoder(RecordKind kind) {
    this.kind = kind;
  }

  public Optional<Message> decode(ConsumerRecord<byte[], byte[]> record) {
    try {
      return Optional.of(kind.decode(record.value()));
    } catch (IOException e) {
      if (++skipped <= SKIPS_SHOWN) {
        String cause = SafeText.escape(String.valueOf(e.getMessage()));
        ProgressLine.println(
            "%s partition %d offset %d: %s"
                .formatted(record.topic(), record.partition(), record.offset(), cause));
      }
      return Optional.empty();
    }
  }

  /** Says how many records were skipped, and returns whether any was. */
  public boolean reportSkipped() {
    if (skipped > 0) {
      ProgressLine.println("Records skipped because they are not %s: %d".formatted(kind, skipped));
    }
    return skipped > 0;
  }
}

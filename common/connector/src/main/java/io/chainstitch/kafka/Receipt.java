package io.chainstitch.kafka;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import com.google.common.io.BaseEncoding;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import io.chainstitch.progress.Cursor;
import io.chainstitch.progress.PartitionId;
import io.chainstitch.progress.ReaderState;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * What a reader leaves with its consumer group when a checkpoint is complete: the offsets, and in
 * their metadata all that the next start must know to lose nothing and to repeat nothing.
 */
public final class Receipt {
  /** Holds the version of the stored form. */
  private static final String PREFIX = "chainstitch1:";

  private static final BaseEncoding TEXT = BaseEncoding.base64();

  /**
   * Empty for offsets that have no metadata, as from releases up to 0.2.0 or from Kafka's tools.
   */
  final String job;

  final Map<PartitionId, Cursor> cursors;
  final long takenAtMs;

  /** {@link Long#MAX_VALUE} after a drain. */
  final long frontierMs;

  /** The directory of the checkpoint or savepoint; empty if it is not known. */
  String location = "";

  /** Whether the state holds something that has been read, and whose output is still to come. */
  boolean holds;

  /** Not stored: whether all output had been written, if not yet committed. */
  boolean settled;

  /** The rule by which the frontier makes a call late. */
  Rule rule = Rule.DEFAULT;

  private Receipt(String job, Map<PartitionId, Cursor> cursors, long takenAtMs, long frontierMs) {
    this.job = job;
    this.cursors = cursors;
    this.takenAtMs = takenAtMs;
    this.frontierMs = frontierMs;
  }

  Receipt(String job, ReaderState state, long frontierMs, boolean holds) {
    this(job, state.cursors(), state.takenAtMs(), frontierMs);
    this.holds = holds;
  }

  /** The receipt of one partition. */
  static Receipt of(PartitionId id, OffsetAndMetadata committed) {
    String metadata = Strings.nullToEmpty(committed.metadata());
    if (metadata.startsWith(PREFIX)) {
      ByteReader in = new ByteReader(TEXT.decode(metadata.substring(PREFIX.length())));
      Cursor cursor = Cursor.read(in);
      if (cursor.next == committed.offset()) {
        Receipt receipt =
            new Receipt(
                in.readString(), ImmutableMap.of(id, cursor), in.readVarLong(), in.readVarLong());
        receipt.location = in.readString();
        receipt.holds = in.readBoolean();
        receipt.rule = new Rule(in.readVarLong(), in.readVarLong(), Rule.DEFAULT_MAX_LINKS);
        return receipt;
      }
    }
    return new Receipt(
        "", ImmutableMap.of(id, new Cursor(committed.offset())), Long.MAX_VALUE, Long.MIN_VALUE);
  }

  Map<TopicPartition, OffsetAndMetadata> toOffsets() {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    cursors.forEach(
        (id, cursor) -> {
          ByteWriter out = new ByteWriter();
          cursor.writeTo(out);
          out.writeString(job).writeVarLong(takenAtMs).writeVarLong(frontierMs);
          out.writeString(location).writeByte(holds ? 1 : 0);
          out.writeVarLong(rule.maxLatencyMs()).writeVarLong(rule.clockSkewMs());
          String metadata = PREFIX + TEXT.encode(out.toByteArray());
          offsets.put(KafkaBrokers.inKafka(id), new OffsetAndMetadata(cursor.next, metadata));
        });
    return offsets;
  }

  /** The places and the frontier, as of no known time. */
  ReaderState state() {
    return ReaderState.at(cursors).orAt(cursors, frontierMs);
  }

  /** By how much the detector that left this finds the call late. It is on time unless above 0. */
  public long lateByMs(Call call) {
    return frontierMs == Long.MAX_VALUE ? 0 : rule.lateByMs(call, frontierMs);
  }

  /**
   * Whether the job had committed output that a restore of this state would write again. Time alone
   * would also refuse the state of a job that has stood still since, and offsets alone would be
   * misled by a log that was cut.
   */
  boolean isPast(ReaderState saved) {
    Map<PartitionId, Long> offsets = saved.offsets();
    long unsaved = job.isEmpty() ? Long.MAX_VALUE : 0;
    return takenAtMs > saved.takenAtMs()
        && (frontierMs > saved.frontierMs()
            || cursors.entrySet().stream()
                .anyMatch(
                    own -> own.getValue().next > offsets.getOrDefault(own.getKey(), unsaved)));
  }
}

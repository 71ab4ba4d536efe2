package io.chainstitch.progress;

import com.google.protobuf.ByteString;
import io.chainstitch.proto.Wire;
import org.jspecify.annotations.Nullable;

/** A record of a topic that a source reads. */
public final class InputRecord {
  private static final int REJECT_PAYLOAD_BYTES = 4_096;

  private final PartitionId id;
  private final long offset;
  private final int leaderEpoch;
  private final long timestampMs;
  private final byte @Nullable [] key;
  private final byte @Nullable [] value;

  /** The leader epoch is -1 for a message format that has none. */
  public InputRecord(
      PartitionId id,
      long offset,
      int leaderEpoch,
      long timestampMs,
      byte @Nullable [] key,
      byte @Nullable [] value) {
    this.id = id;
    this.offset = offset;
    this.leaderEpoch = leaderEpoch;
    this.timestampMs = timestampMs;
    this.key = key;
    this.value = value;
  }

  public String topic() {
    return id.topic();
  }

  public int partition() {
    return id.number();
  }

  public long offset() {
    return offset;
  }

  /** Counts the changes of the partition's leader before this record was written. */
  public int leaderEpoch() {
    return leaderEpoch;
  }

  public long timestampMs() {
    return timestampMs;
  }

  public byte @Nullable [] key() {
    return key;
  }

  public byte @Nullable [] value() {
    return value;
  }

  public int sizeBytes() {
    return value == null ? 0 : value.length;
  }

  /** What the rejects topic gets for this record. */
  public Wire.Reject toReject(String reason) {
    return toReject(reason, value == null ? new byte[0] : value);
  }

  /** The same for a part of its value. */
  public Wire.Reject toReject(String reason, byte[] part) {
    return Wire.Reject.newBuilder()
        .setReason(reason)
        .setTopic(topic())
        .setPartition(partition())
        .setOffset(offset)
        .setPayload(ByteString.copyFrom(part, 0, Math.min(part.length, REJECT_PAYLOAD_BYTES)))
        .setSizeBytes(sizeBytes())
        .build();
  }
}

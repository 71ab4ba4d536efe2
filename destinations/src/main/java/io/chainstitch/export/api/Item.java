package io.chainstitch.export.api;

import com.google.protobuf.Message;
import org.jspecify.annotations.Nullable;

/** A record on its way to one destination, and what has become of it. */
public final class Item {
  private final Message message;
  private final long writtenAtMs;
  private final String topic;
  private final int partition;
  private final long offset;
  private boolean settled;
  private @Nullable String refusal;

  /** A record that comes from no topic. */
  public Item(Message message, long writtenAtMs) {
    this(message, writtenAtMs, "", 0, 0);
  }

  public Item(Message message, long writtenAtMs, String topic, int partition, long offset) {
    this.message = message;
    this.writtenAtMs = writtenAtMs;
    this.topic = topic;
    this.partition = partition;
    this.offset = offset;
  }

  /** Of the type of its {@link Feed}. */
  public Message message() {
    return message;
  }

  /** When a job wrote it, by the wall clock. Of two results for one call, the later is better. */
  public long writtenAtMs() {
    return writtenAtMs;
  }

  public String topic() {
    return topic;
  }

  public int partition() {
    return partition;
  }

  public long offset() {
    return offset;
  }

  /** The server has it, so it does not come again if the rest of its batch fails. */
  public void accept() {
    settled = true;
  }

  /** The server will never take it, so it becomes a dead letter. */
  public void refuse(String reason) {
    settled = true;
    refusal = reason;
  }

  public boolean isSettled() {
    return settled;
  }

  public @Nullable String refusal() {
    return refusal;
  }
}

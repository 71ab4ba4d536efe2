package io.chainstitch.progress;

import org.jspecify.annotations.Nullable;

/** A topic and the number of one of its partitions. */
public final class PartitionId {
  private final String topic;
  private final int number;

  public PartitionId(String topic, int number) {
    this.topic = topic;
    this.number = number;
  }

  public String topic() {
    return topic;
  }

  public int number() {
    return number;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PartitionId
        && ((PartitionId) other).number == number
        && ((PartitionId) other).topic.equals(topic);
  }

  @Override
  public int hashCode() {
    return 31 * topic.hashCode() + number;
  }

  @Override
  public String toString() {
    return topic + "-" + number;
  }
}

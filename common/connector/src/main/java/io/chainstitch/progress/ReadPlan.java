package io.chainstitch.progress;

import com.google.common.collect.ImmutableList;
import io.chainstitch.time.TimeRange;
import java.io.Serializable;
import java.util.List;

/** What a source reads, and how far. */
public final class ReadPlan implements Serializable {
  private static final long serialVersionUID = 1L;

  final ImmutableList<String> topics;
  final boolean bounded;
  final TimeRange range;
  final long idleAfterMs;
  final boolean startsAtEnd;

  /**
   * @param bounded whether it ends where the topics ended when it began
   * @param range of Kafka's timestamps at the start, and of partitions' times at the end
   * @param idleAfterMs the silence after which a partition stops holding the frontier back
   * @param startsAtEnd whether a job with no saved offsets leaves out what is there already
   */
  public ReadPlan(
      List<String> topics,
      boolean bounded,
      TimeRange range,
      long idleAfterMs,
      boolean startsAtEnd) {
    this.topics = ImmutableList.copyOf(topics);
    this.bounded = bounded;
    this.range = range;
    this.idleAfterMs = bounded ? Long.MAX_VALUE : idleAfterMs;
    this.startsAtEnd = startsAtEnd;
  }

  public List<String> topics() {
    return topics;
  }

  public boolean isBounded() {
    return bounded;
  }

  public long idleAfterMs() {
    return idleAfterMs;
  }

  /** Topics with one partition each go to different subtasks. */
  boolean isReadBy(int index, int parallelism, PartitionId id) {
    int topic = topics.indexOf(id.topic());
    return topic >= 0 && (topic + id.number()) % parallelism == index;
  }
}

package io.chainstitch.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.time.TimeRange;
import java.util.List;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class WitnessTest {
  @Test
  void oneRangeCoversEveryLostTransaction() {
    assertThat(Witness.describeLoss(List.of(covering(3_000, 9_000), covering(1_000, 5_000))))
        .endsWith("backfill --from 1970-01-01T00:00:01Z --to 1970-01-01T00:00:09Z");
  }

  @Test
  void aJobsFirstTransactionHasNoStart() {
    assertThat(Witness.describeLoss(List.of(covering(Long.MIN_VALUE, 5_000))))
        .endsWith("backfill --to 1970-01-01T00:00:05Z");
  }

  private static Witness covering(long fromMs, long toMs) {
    return new Witness(new TopicPartition("results", 0), 7, 0, 60_000, new TimeRange(fromMs, toMs));
  }
}

package io.chainstitch.progress;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class PartitionTest {
  private static final PartitionId ID = new PartitionId("edges", 0);
  private static final List<InputRecord> RECORD =
      List.of(new InputRecord(ID, 800, 2, 0, null, new byte[1]));

  @Test
  void aFirstRecordAfterAbortedOnesIsDoubtedOnce() {
    Partition<?> partition = readableAt(new Cursor(0).skippedTo(800));

    assertThat(partition.offer(RECORD, 801)).isFalse();
    partition.inDoubt = false;
    assertThat(partition.offer(RECORD, 801)).isTrue();
  }

  @Test
  void aFirstRecordWithNothingSkippedBeforeItIsTaken() {
    assertThat(readableAt(new Cursor(800)).offer(RECORD, 801)).isTrue();
  }

  private static Partition<?> readableAt(Cursor cursor) {
    Partition<?> partition = new Partition<>(ID, null, cursor, Long.MAX_VALUE);
    partition.inDoubt = false;
    return partition;
  }
}

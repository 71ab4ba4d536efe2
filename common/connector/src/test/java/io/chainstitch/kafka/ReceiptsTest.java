package io.chainstitch.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.options.UsageException;
import io.chainstitch.progress.Cursor;
import io.chainstitch.progress.PartitionId;
import io.chainstitch.progress.ReaderState;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReceiptsTest {
  private static final PartitionId CALLS = new PartitionId("calls", 0);
  private static final Group GROUP = new Group(new Properties(), "g", "job", List.of("calls"));

  @Test
  void aStartWithNoStateIsRefusedOnlyIfTheLastRunHeldSomething() {
    assertThatThrownBy(() -> committed(state(100, 5_000, 1), true).requireNothingHeld(true))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("flink run -s file:/saved\n", "--start-afresh");

    Receipts flushed = committed(state(100, 5_000, 1), false);
    flushed.requireNothingHeld(true);
    assertThat(flushed.firstState().offsets()).isEqualTo(Map.of(CALLS, 100L));
    assertThat(flushed.firstState().frontierMs()).isEqualTo(5_000);
  }

  @Test
  void aDrainedRunLeavesNoFrontierAndIsPastAllItsEarlierState() {
    Receipts drained = of(GROUP.drainedAt(state(100, 5_000, 2)).toOffsets(), "calls");

    drained.requireNothingHeld(true);
    assertThat(drained.firstState().frontierMs()).isEqualTo(Long.MIN_VALUE);
    drained.requireNoneIsPast(state(100, 5_000, 2));
    assertThatThrownBy(() -> drained.requireNoneIsPast(state(100, 5_000, 1)))
        .hasMessageContaining("--accept-repeats");
  }

  @Test
  void whatWasHeldOfAnotherTopicCountsToo() {
    Receipts others = of(GROUP.receiptFor(state(100, 5_000, 1), true).toOffsets(), "logs");

    assertThatThrownBy(() -> others.requireNothingHeld(true)).isInstanceOf(UsageException.class);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "the same checkpoint,               100, 4000, 20, false",
    "one whose receipt was lost,        150, 6000, 30, false",
    "the same after a cut log,           40, 5000, 30, false",
    "older with nothing done since,     100, 5000, 10, false",
    "older with records read since,      99, 5000, 10, true",
    "older with only a flush since,     100, 4000, 10, true",
    "older with a cut log since,        150, 4000, 10, true"
  })
  void stateIsRefusedOnlyIfOutputWouldComeAgain(
      String name, long offset, long frontierMs, long takenAtMs, boolean refused) {
    Receipts receipts = committed(state(100, 5_000, 20), true);
    ReaderState saved = state(offset, frontierMs, takenAtMs);

    if (refused) {
      assertThatThrownBy(() -> receipts.requireNoneIsPast(saved))
          .hasMessageContaining("file:/saved");
    } else {
      assertThatNoException().isThrownBy(() -> receipts.requireNoneIsPast(saved));
    }
  }

  @Test
  void aCheckpointThatLeftNoReceiptCountsOnlyIfTheJobHadMovedOn() {
    Receipts receipts = committed(state(100, 5_000, 20), false);
    receipts.addIfLater(GROUP.receiptFor(state(100, 5_000, 30), true));
    receipts.requireNothingHeld(true);

    receipts.addIfLater(GROUP.receiptFor(state(101, 5_000, 30), true));

    receipts.requireNoneIsPast(state(101, 5_000, 30));
    assertThatThrownBy(() -> receipts.requireNothingHeld(true)).isInstanceOf(UsageException.class);
    assertThatThrownBy(() -> receipts.requireNoneIsPast(state(100, 5_000, 20)))
        .isInstanceOf(UsageException.class);
  }

  @Test
  void offsetsOfAnEarlierReleaseAreJudgedByThemselves() {
    Receipts bare = of(Map.of(KafkaBrokers.inKafka(CALLS), new OffsetAndMetadata(100)), "calls");

    bare.requireNothingHeld(false);
    bare.requireNoneIsPast(state(100, 5_000, Long.MIN_VALUE));
    assertThatThrownBy(() -> bare.requireNothingHeld(true)).hasMessageContaining("last savepoint");
    assertThatThrownBy(() -> bare.requireNoneIsPast(state(99, 5_000, Long.MIN_VALUE)))
        .hasMessageContaining("--accept-repeats");
  }

  @Test
  void readsVersion1() {
    // As consumer groups hold it. Never change this.
    String stored = "chainstitch1:ZGQAAANqb2IUiCcLZmlsZTovc2F2ZWQBZAM=";

    Receipt receipt = Receipt.of(CALLS, new OffsetAndMetadata(100, stored));

    assertThat(
            List.of(
                receipt.job,
                receipt.takenAtMs,
                receipt.frontierMs,
                receipt.location,
                receipt.holds))
        .isEqualTo(List.of("job", 20L, 5_000L, "file:/saved", true));
    assertThat(List.of(receipt.rule.maxLatencyMs(), receipt.rule.clockSkewMs()))
        .containsExactly(100L, 3L);
  }

  private static ReaderState state(long offset, long frontierMs, long takenAtMs) {
    return ReaderState.at(Map.of(CALLS, new Cursor(offset)))
        .orAt(Map.of(), frontierMs)
        .takenAt(takenAtMs);
  }

  private static Receipts committed(ReaderState state, boolean holds) {
    Receipt receipt = GROUP.receiptFor(state, holds);
    receipt.location = "file:/saved";
    return of(receipt.toOffsets(), "calls");
  }

  private static Receipts of(Map<TopicPartition, OffsetAndMetadata> offsets, String topicToRead) {
    return new Receipts(
        List.of(Receipt.of(CALLS, offsets.get(KafkaBrokers.inKafka(CALLS)))), List.of(topicToRead));
  }
}

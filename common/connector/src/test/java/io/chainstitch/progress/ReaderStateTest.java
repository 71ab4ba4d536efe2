package io.chainstitch.progress;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReaderStateTest {
  @Test
  void aRestoreGoesOnFromTheLeastFrontierWithAllPartitions() {
    ReaderState merged = ReaderState.merge(List.of(part(9_000, 0, 2), part(7_000, 1)));

    assertThat(merged.frontierMs).isEqualTo(7_000);
    assertThat(merged.positions).hasSize(3);
    assertThat(merged.hasEveryPartitionOf("calls")).isTrue();
    assertThat(merged.hasEveryPartitionOf("logs")).isFalse();
  }

  @Test
  void partitionsThatASubtaskHadNotFoundYetAreNotTakenForNew() {
    ReaderState merged = ReaderState.merge(List.of(part(Long.MIN_VALUE, 0), part(Long.MIN_VALUE)));

    assertThat(merged.hasEveryPartitionOf("calls")).isFalse();
  }

  @Test
  void theFirstVersionVouchesForAllItsEnds() {
    ByteWriter old = new ByteWriter().writeVarLong(7_000).writeVarLong(1).writeVarLong(9_500);
    old.writeVarLong(1).writeString("calls").writeVarLong(3);
    old.writeVarLong(100).writeVarLong(Long.MAX_VALUE).writeBytes(new byte[0]);

    ReaderState state = ReaderState.read(new ByteReader(old.toByteArray()), 1);

    assertThat(state.vouchedEndMs).isEqualTo(9_500);
    assertThat(state.offsets()).isEqualTo(Map.of(new PartitionId("calls", 3), 100L));
  }

  /** Never change these bytes. They also fix how a record's fingerprint is made. */
  @Test
  void theSecondVersionStillKnowsItsRecord() {
    byte[] stored =
        HexFormat.of()
            .parseHex("d836019c4aa846010563616c6c7303656400016304e1f081808080daf2cf01f403012a");
    PartitionId id = new PartitionId("calls", 3);
    InputRecord last = new InputRecord(id, 99, 4, 1_700_000_000_000L, null, new byte[] {1, 2, 3});
    ReaderState state = new ReaderState(7_000);
    state.latestEnds.add(9_500);
    state.vouchedEndMs = 9_000;
    Cursor cursor = new Cursor(0).after(last).skippedTo(101);
    state.positions.put(id, new ReaderState.Position(cursor, 500, new byte[] {42}));

    assertThat(hexOf(ReaderState.read(new ByteReader(stored), 2))).isEqualTo(hexOf(state));
  }

  /** Never change these bytes. */
  @Test
  void theThirdVersionKnowsWhenItWasTaken() {
    byte[] stored = HexFormat.of().parseHex("d836019c4aa846010563616c6c7303656400000000" + "d209");

    ReaderState state = ReaderState.read(new ByteReader(stored), 3);

    assertThat(state.takenAtMs()).isEqualTo(1_234);
    assertThat(state.offsets()).isEqualTo(Map.of(new PartitionId("calls", 3), 101L));
  }

  private static String hexOf(ReaderState state) {
    ByteWriter bytes = new ByteWriter();
    state.writeTo(bytes);
    return HexFormat.of().formatHex(bytes.toByteArray());
  }

  private static ReaderState part(long frontierMs, int... partitions) {
    ReaderState part = new ReaderState(frontierMs);
    for (int partition : partitions) {
      part.positions.put(
          new PartitionId("calls", partition),
          new ReaderState.Position(new Cursor(100), Long.MAX_VALUE, new byte[0]));
    }
    return part;
  }
}

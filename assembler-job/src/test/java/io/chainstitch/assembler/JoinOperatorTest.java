package io.chainstitch.assembler;

import static io.chainstitch.link.Side.Role.RECEIVED;
import static io.chainstitch.link.Side.Role.SENT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Side;
import io.chainstitch.proto.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JoinOperatorTest {
  private static final Call A = Call.of("a", "x", "y", 1000, 500);
  private static final Shards SHARDS = new Shards(4);

  private KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, Output> harness;

  @BeforeEach
  void startLive() throws Exception {
    start(null);
  }

  @AfterEach
  void nothingIsLeft() throws Exception {
    harness.snapshot(9, 0);
    assertThat(harness.numKeyedStateEntries()).isZero();
    assertThat(harness.numEventTimeTimers()).isZero();
    harness.close();
  }

  @Test
  void joinsWhenTheMarkersReachTheCall() throws Exception {
    send(RECEIVED, A, "c", "d");
    send(SENT, A, "p");
    harness.processWatermark(999);
    assertThat(written()).isEmpty();

    harness.processWatermark(1500);
    assertThat(written()).containsExactly("a [p] [c, d] []");
  }

  @Test
  void callsThatShareAnIdKeepTheirOwnSides() throws Exception {
    Call namesake = Call.of("a", "x", "z", 1000, 500);
    send(SENT, A, "p");
    send(RECEIVED, namesake, "d");
    send(SENT, namesake, "q");
    send(RECEIVED, A, "c");

    harness.processWatermark(1999);

    assertThat(written()).containsExactlyInAnyOrder("a [p] [c] []", "a [q] [d] []");
  }

  @Test
  void sideWaitsThroughAFlushOfItsSliceAndARestart() throws Exception {
    send(SENT, A, "p");
    harness.processWatermark(1200);
    start(harness.snapshot(1, 0));
    send(RECEIVED, A, "c");

    harness.processWatermark(1999);

    assertThat(written()).containsExactly("a [p] [c] []");
  }

  @Test
  void sidesBehindTheWatermarkAreJoinedOnArrival() throws Exception {
    harness.processWatermark(50_000);
    Details atCaller = Details.builder().clues(new int[] {1}, new int[0]).build();
    Details atCallee = Details.builder().clues(new int[] {2}, new int[0]).build();
    Call merged = Details.builder().cluesOfBothEnds(atCaller, atCallee).connection("c").attachTo(A);
    send(SENT, merged, "p");
    send(RECEIVED, merged, "c");
    assertThat(written()).containsExactly("a [p] [c] []");

    harness.processWatermark(700_000);
    assertThat(written()).hasSize(1);
  }

  @Test
  void sideWhoseOtherHalfWasLostIsFlaggedInTheEnd() throws Exception {
    send(RECEIVED, A, "c");
    harness.processWatermark(1999);
    start(harness.snapshot(1, 0));
    harness.processWatermark(500_000);
    assertThat(written()).isEmpty();

    harness.processWatermark(602_000);
    assertThat(written()).containsExactly("a [] [c] [INCOMPLETE]");
  }

  @Test
  void backfillLeavesOutACallThatTheLiveDetectorHasHalfWritten() throws Exception {
    send(SENT, A, "p");

    harness.processWatermark(Long.MAX_VALUE);

    assertThat(written()).isEmpty();
  }

  private void start(OperatorSubtaskState state) throws Exception {
    if (harness != null) {
      harness.close();
    }
    harness =
        new KeyedOneInputStreamOperatorTestHarness<>(
            new JoinOperator(), Parcel::key, Types.INT, 4, 1, 0);
    harness.setup(Output.TYPE.serializer());
    harness.initializeState(state);
    harness.open();
  }

  private void send(Side.Role role, Call call, String... ids) throws Exception {
    List<Call> listed = Arrays.stream(ids).map(id -> Call.of(id, "-", "-", 0, 0)).toList();
    byte[] side = Side.of(role, call, listed, ids.length, false).toBytes();
    harness.processElement(new Parcel(SHARDS.keyOf(call.idHash()), 0, call.endMs(), side), 0);
  }

  private List<String> written() throws Exception {
    List<String> lines = new ArrayList<>();
    for (Output output : harness.extractOutputValues()) {
      Wire.LinkedCall result = Wire.LinkedCall.parseFrom(output.value());
      lines.add(
          new String(output.key(), UTF_8)
              + " "
              + result.getParentsList()
              + " "
              + result.getChildrenList()
              + " "
              + result.getFlagsList());
    }
    return lines;
  }
}

package io.chainstitch.assembler;

import static io.chainstitch.link.Side.Role.RECEIVED;
import static io.chainstitch.link.Side.Role.SENT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.flink.Subtasks;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Side;
import io.chainstitch.proto.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JoinOperatorTest {
  private static final Call A = Call.of("a", "x", "y", 1000, 500);
  private static final Shards SHARDS = new Shards(4);

  private final Subtasks<Output> join =
      new Subtasks<>(new JoinOperator(), Output.TYPE, new MemoryStateBackend(), 4);
  private final List<String> lines = new ArrayList<>();

  @BeforeEach
  void start() throws Exception {
    join.start(1, null, 0);
  }

  @AfterEach
  void nothingIsLeft() throws Exception {
    join.checkpoint();
    assertThat(join.entriesAndTimers()).isZero();
    join.close();
  }

  @Test
  void joinsWhenTheMarkersReachTheCall() throws Exception {
    send(RECEIVED, A, "c", "d");
    send(SENT, A, "p");
    join.watermark(999);
    assertThat(written()).isEmpty();

    join.watermark(1500);
    assertThat(written()).containsExactly("a [p] [c, d] []");
  }

  @Test
  void callsThatShareAnIdKeepTheirOwnSides() throws Exception {
    Call namesake = Call.of("a", "x", "z", 1000, 500);
    send(SENT, A, "p");
    send(RECEIVED, namesake, "d");
    send(SENT, namesake, "q");
    send(RECEIVED, A, "c");

    join.watermark(1999);

    assertThat(written()).containsExactlyInAnyOrder("a [p] [c] []", "a [q] [d] []");
  }

  @Test
  void sideWaitsThroughAFlushOfItsSliceAndARestart() throws Exception {
    send(SENT, A, "p");
    join.watermark(1200);
    join.restart(2);
    send(RECEIVED, A, "c");

    join.watermark(1999);

    assertThat(written()).containsExactly("a [p] [c] []");
  }

  @Test
  void sidesBehindTheWatermarkAreJoinedOnArrival() throws Exception {
    join.watermark(50_000);
    Details atCaller = Details.builder().clues(new int[] {1}, new int[0]).build();
    Details atCallee = Details.builder().clues(new int[] {2}, new int[0]).build();
    Call merged = Details.builder().cluesOfBothEnds(atCaller, atCallee).connection("c").attachTo(A);
    send(SENT, merged, "p");
    send(RECEIVED, merged, "c");
    assertThat(written()).containsExactly("a [p] [c] []");

    join.watermark(700_000);
    assertThat(written()).hasSize(1);
  }

  @Test
  void sideWhoseOtherHalfWasLostIsFlaggedInTheEnd() throws Exception {
    send(RECEIVED, A, "c");
    join.watermark(1999);
    join.restart(2);
    join.watermark(500_000);
    assertThat(written()).isEmpty();

    join.watermark(602_000);
    assertThat(written()).containsExactly("a [] [c] [INCOMPLETE]");
  }

  @Test
  void backfillLeavesOutACallThatTheLiveDetectorHasHalfWritten() throws Exception {
    send(SENT, A, "p");

    join.watermark(Long.MAX_VALUE);

    assertThat(written()).isEmpty();
  }

  private void send(Side.Role role, Call call, String... ids) throws Exception {
    List<Call> listed = Arrays.stream(ids).map(id -> Call.of(id, "-", "-", 0, 0)).toList();
    byte[] side = Side.of(role, call, listed, ids.length, false).toBytes();
    join.send(new Parcel(SHARDS.keyOf(call.idHash()), 0, call.endMs(), side));
  }

  private List<String> written() throws Exception {
    for (Output output : join.takeOutput()) {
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

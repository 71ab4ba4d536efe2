package io.chainstitch.analytics.figures;

import static io.chainstitch.oracle.FigureOracle.differences;
import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.FigureWire.Figure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.flink.contrib.streaming.state.RocksDBStateBackend;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FigureOperatorsTest {
  private static final FigureOracle ORACLE = new FigureOracle(7_000, 3, 20_000, 20_000);

  private final List<Figure> written = new ArrayList<>();
  private StateBackend backend = new MemoryStateBackend();
  private Operators job;

  @AfterEach
  void stop() throws Exception {
    job.close();
  }

  @Test
  void windowIsWrittenWhenTheWatermarkPassesItAndLeavesNothing() throws Exception {
    start(1, null);
    job.send(call("a").between(6_000, 6_999));
    job.send(call("b").between(6_000, 7_000));

    job.advanceTo(6_998);
    assertThat(written).isEmpty();
    job.advanceTo(7_000);
    assertThat(written).hasSize(2).allMatch(figure -> figure.getAvgMs() == 999);

    job.advanceTo(Long.MAX_VALUE);
    assertThat(job.entriesAndTimers()).isZero();
  }

  @Test
  void figuresEqualTheOracleAcrossCrashesAndRescalingOnRocksDb(@TempDir Path directory)
      throws Exception {
    backend = new RocksDBStateBackend(directory.toUri());
    Random random = new Random(7);
    List<Row> rows =
        RandomRows.awkward(random, 2_000, 12, 0, 90_000, 20_000).stream().distinct().toList();
    List<Row> arrivals = RandomRows.disordered(random, rows, Row::end, 5_000);

    OperatorSubtaskState checkpoint = null;
    int from = 0;
    for (int parallelism : new int[] {2, 3, 1}) {
      int to = Math.min(arrivals.size(), from + 700);
      start(parallelism, checkpoint);
      feed(arrivals.subList(from, to));
      checkpoint = job.checkpoint();
      // What follows the checkpoint is never committed.
      int committed = written.size();
      feed(arrivals.subList(to, Math.min(arrivals.size(), to + 200)));
      written.subList(committed, written.size()).clear();
      from = to;
    }
    job.advanceTo(Long.MAX_VALUE);

    assertWrittenAreTheFiguresOf(rows);
  }

  @Test
  void callBehindAWrittenWindowDoesNotWriteItAgain() throws Exception {
    start(1, null);
    job.send(call("a").between(0, 10));
    job.advanceTo(50_000);
    List<Figure> before = List.copyOf(written);

    job.send(call("b").between(0, 20));
    job.advanceTo(Long.MAX_VALUE);

    assertThat(written).isNotEmpty().isEqualTo(before);
  }

  @Test
  void stateOfAWindowThatStaysOpenFollowsItsLinksAndNotTheCheckpoints() throws Exception {
    start(1, null);
    List<Row> rows = new ArrayList<>();
    long largestBytes = 0;
    for (int round = 0; round < 600; round++) {
      rows.add(call("c" + round).from("x".repeat(250)).to("y".repeat(250)).between(0, round));
      job.send(rows.get(round));
      largestBytes = Math.max(largestBytes, job.checkpoint().getStateSize());
    }
    job.advanceTo(Long.MAX_VALUE);

    // Four slots, each under the smallest size that is folded; unfolded it would be a megabyte.
    assertThat(largestBytes).isLessThan(4 * 36_000);
    assertWrittenAreTheFiguresOf(rows);
  }

  private void assertWrittenAreTheFiguresOf(List<Row> rows) {
    List<String> expected = ORACLE.figures(rows, rows.stream().map(List::of).toList());
    assertThat(differences(expected, written.stream().map(Inputs::json).toList())).isEmpty();
  }

  private void start(int parallelism, OperatorSubtaskState checkpoint) throws Exception {
    int before = job == null ? 0 : job.all.size();
    if (job != null) {
      job.close();
    }
    FigureSettings settings = new FigureSettings(ORACLE.window(), ORACLE.top(), ORACLE.topWindow());
    job = new Operators(settings, backend, parallelism, checkpoint, before, written);
  }

  private void feed(List<Row> arrivals) throws Exception {
    long latestEndMs = Long.MIN_VALUE;
    for (int i = 0; i < arrivals.size(); i++) {
      job.send(arrivals.get(i));
      latestEndMs = Math.max(latestEndMs, arrivals.get(i).end());
      if (i % 50 == 49) {
        job.advanceTo(latestEndMs - 5_001);
      }
    }
  }
}

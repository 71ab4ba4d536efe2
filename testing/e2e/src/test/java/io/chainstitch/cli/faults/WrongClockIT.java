package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Pipeline.PARTITIONS;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static io.chainstitch.oracle.Row.call;

import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A wrong clock makes no other call late, and stalls nothing. */
@Tag("slow")
class WrongClockIT {
  private static final long MINUTE_MS = 60_000;
  private static final long YEARS_MS = Duration.ofDays(3 * 365).toMillis();

  @Test
  void oneCallIsAMinuteOrFiftyMinutesOrYearsAheadOfTheRest() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS, "--idle-after=2s")) {
      pipeline.start();
      List<Row> ahead = new ArrayList<>();
      for (long aheadMs : List.of(YEARS_MS, 50 * MINUTE_MS, MINUTE_MS)) {
        // The very first call of the stream is the one that is years ahead.
        List<Row> rows = pipeline.calls().next(6_000);
        int at = ahead.size() * 2_000;
        long nowMs = rows.get(at).start();
        Row wrong = call("ahead").between(nowMs, nowMs + 10).shiftedBy(aheadMs);
        ahead.add(wrong);
        pipeline.expect(rows);
        rows.add(at, wrong);
        pipeline.sender().send(rows);

        // Each flush stops short of the calls that are far ahead, or the next stretch would be
        // late.
        pipeline.awaitAllResults();
      }

      // They do come out, once the silence has lasted long enough.
      pipeline.expect(ahead);
      pipeline.verify();
    }
  }

  @Test
  void oneCallOfALiveStreamIsAheadOfTheWallClock() throws IOException {
    String[] options = {"--max-disorder=10s", "--max-latency=1s", "--idle-after=2s"};
    try (Pipeline pipeline = Pipeline.create(PARTITIONS, options)) {
      pipeline.start();
      Random random = new Random(1);
      // The last of these is rejected, and the one before waits for the wall clock to reach it.
      for (long aheadMs : List.of(50 * MINUTE_MS, YEARS_MS)) {
        long nowMs = System.currentTimeMillis();
        pipeline.sender().send(0, call("ahead").between(nowMs, nowMs).shiftedBy(aheadMs));
        List<Row> rows = RandomRows.awkward(random, 1_000, 20, nowMs - 3_000, 3_000, 300);
        pipeline.send(rows);
        pipeline.awaitAllResults();
      }

      pipeline.expectRejects(1);
      pipeline.verify(new Oracle(1_000, 0, Oracle.DEFAULT.maxLinks()));
    }
  }

  @Test
  void aHostWhoseClockIsFarBehindDoesNotHideAJumpOfTheOthers() throws IOException {
    try (Pipeline pipeline = Pipeline.create(1, "--idle-after=off")) {
      pipeline.start();
      pipeline.send(pipeline.calls().next(6_000));
      long before = pipeline.expected().stream().distinct().count();
      pipeline.awaitRecords(Topic.RESULTS, 1);

      pipeline.calls().skip(10 * MINUTE_MS);
      List<Row> rows = pipeline.calls().next(6_000);
      for (int i = 0; i < rows.size(); i++) {
        if (i % 10 == 0) {
          pipeline.expectLate(1);
          pipeline.sender().send(0, call("behind").between(i, i));
        }
        pipeline.send(0, rows.get(i));
      }
      pipeline.awaitRecords(Topic.RESULTS, before + 1);

      pipeline.restore(DETECTOR, pipeline.job(DETECTOR).stop(), "--idle-after=1s");
      pipeline.verify();
    }
  }
}

package io.chainstitch.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Calls that the live detector found late are linked by a backfill, done as the manual says. */
@Tag("slow")
class LateCallsIT {
  private static final long LIVE_DISORDER_MS = 30_000;

  @Test
  void aBackfillFromCallsLinksThemAndMendsTheListsOfTheOthers() throws IOException {
    try (Pipeline pipeline = Pipeline.create(3)) {
      List<Row> first = pipeline.calls().next(3_000);
      List<Row> heldBack = first.stream().distinct().filter(it -> it.id().endsWith("7")).toList();
      pipeline.send(first.stream().filter(it -> !it.id().endsWith("7")).toList());
      pipeline.send(pipeline.calls().next(6_000));
      pipeline.start();
      pipeline.awaitAllResults();
      pipeline.sender().send(heldBack);
      pipeline.expectLate(heldBack.size());
      pipeline.verify();

      long greatestLateByMs =
          pipeline.committed().messages(Topic.LATE, Wire.LateCall.getDefaultInstance()).stream()
              .mapToLong(Wire.LateCall::getLateByMs)
              .max()
              .orElseThrow();
      String repaired = pipeline.topics().topic("repaired");
      Invocation backfill =
          pipeline
              .topics()
              .succeed(
                  "backfill",
                  "--from-calls",
                  "--results-topic=" + repaired,
                  "--max-disorder=" + (LIVE_DISORDER_MS + greatestLateByMs) + "ms");

      List<Row> all = new ArrayList<>(pipeline.expected());
      all.addAll(heldBack);
      List<Result> right = Oracle.DEFAULT.link(all);
      assertThat(backfill.err()).doesNotContain("still late");
      Pipeline.assertSame(pipeline.topics().resultsIn(repaired), right);
      assertThat(right.containsAll(pipeline.results())).as("the live lists were whole").isFalse();

      String tooEager = pipeline.topics().topic("too-eager");
      Invocation warned =
          pipeline.topics().succeed("backfill", "--from-calls", "--results-topic=" + tooEager);
      int missing = right.size() - pipeline.topics().resultsIn(tooEager).size();
      // A small topic may be read whole before the frontier has moved, and then none is late.
      assertThat(warned.err().contains("warning: " + missing + " calls are still late"))
          .as(warned.err())
          .isEqualTo(missing > 0);
    }
  }
}

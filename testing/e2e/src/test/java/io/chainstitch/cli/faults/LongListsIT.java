package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Pipeline.PARTITIONS;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Strings;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Lists that would not fit into a message are cut, and fail no job. */
@Tag("slow")
class LongListsIT {
  @Test
  void aCallWithAHundredThousandChildrenIsFlagged() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      pipeline.start();
      List<Row> rows = new ArrayList<>(List.of(call("parent").from(1).to(2).between(0, 15_000)));
      for (int i = 0; i < 100_000; i++) {
        rows.add(call("c" + i).from(2).to(3 + i % 100).between(i / 10, i / 10 + 5));
      }
      pipeline.send(rows.stream().map(row -> row.shiftedBy(Calls.START_MS)).toList());

      pipeline.verify();
      Result parent = resultOf(pipeline, "parent");
      assertThat(parent.flags()).containsExactly("TRUNCATED");
      assertThat(parent.children()).hasSize(10_000);
      assertThat(parent.childCount()).isEqualTo(100_000);
      assertNoRestart(pipeline);
    }
  }

  @Test
  void twoListsOfTheLongestIdsFitIntoAMessageEvenAsJson() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS, "--output-format=json")) {
      pipeline.start();
      List<Row> rows = new ArrayList<>(List.of(call("hub").from(2).to(3).between(3_000, 9_000)));
      for (int i = 0; i < 2_000; i++) {
        // JSON takes six bytes for each of these characters.
        String id = Strings.padStart(String.valueOf(1_000 + i), 256, '\u0001');
        rows.add(call(id).from(1).to(2).between(i, 10_000));
        rows.add(call(id).from(3).to(4).between(4_000 + i, 8_000));
      }
      pipeline.send(rows.stream().map(row -> row.shiftedBy(Calls.START_MS)).toList());

      // The oracle cuts by count alone, so it is told how many of these equally long ids fit.
      pipeline.awaitAllResults();
      Result hub = resultOf(pipeline, "hub");
      assertThat(hub.children().size()).isBetween(280, 300);
      pipeline.verify(new Oracle(Oracle.DEFAULT.maxLatency(), 0, hub.children().size()));
      assertNoRestart(pipeline);
    }
  }

  private static Result resultOf(Pipeline pipeline, String id) {
    return pipeline.results().stream()
        .filter(result -> result.call().id().equals(id))
        .findAny()
        .orElseThrow();
  }

  private static void assertNoRestart(Pipeline pipeline) throws IOException {
    pipeline.job(DETECTOR).assertNeverRestarted();
    pipeline.job(ASSEMBLER).assertNeverRestarted();
  }
}

package io.chainstitch.analytics.figures;

import static io.chainstitch.oracle.FigureOracle.differences;
import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.oracle.DetailedRow;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.api.Test;

class ServiceFiguresTest {
  private static final FigureSettings SETTINGS = new FigureSettings(7_000, 10, 120_000);

  private final List<Figure> written = new ArrayList<>();

  /** Writes the fixture of this build into a directory. */
  public static void main(String[] args) throws Exception {
    try (Operators job = start(1, null, 0, new ArrayList<>())) {
      send(job, traffic(1, 40).subList(0, 20));
      new Fixture(Path.of(args[0])).saveState("services", job.checkpoint());
    }
  }

  @Test
  void windowsOfAllKindsEqualTheOracle() {
    for (int seed = 0; seed < 20; seed++) {
      List<DetailedRow> rows = traffic(seed, 300);

      runDirect(rows);

      assertWindowsAreThoseOf(rows);
    }
  }

  @Test
  void windowsEqualTheOracleAcrossARescale() throws Exception {
    List<DetailedRow> rows = traffic(3, 600);
    OperatorSubtaskState checkpoint;
    try (Operators job = start(2, null, 0, written)) {
      send(job, rows.subList(0, 300));
      checkpoint = job.checkpoint();
    }
    try (Operators job = start(3, checkpoint, 2, written)) {
      send(job, rows.subList(300, rows.size()));
      job.advanceTo(Long.MAX_VALUE);
    }

    assertWindowsAreThoseOf(rows);
  }

  @Test
  void storedWindowsKeepTheirServicesAndErrors() throws Exception {
    List<DetailedRow> rows = traffic(1, 40);
    for (Fixture fixture : Fixture.in("services-and-baselines")) {
      written.clear();
      try (Operators job = start(1, fixture.state("services"), 1, written)) {
        send(job, rows.subList(20, 40));
        job.advanceTo(Long.MAX_VALUE);
      }
      assertWindowsAreThoseOf(rows);
    }
    assertThat(written).isNotEmpty();
  }

  @Test
  void endlessPathsCountAsOneAndLeaveTheBusyOperationExact() throws Exception {
    long[] bytes = new long[30];
    try (Operators job = start(1, null, 0, written)) {
      for (int round = 0; round < bytes.length; round++) {
        List<DetailedRow> rows = new ArrayList<>();
        for (int n = round * 1_000; n < (round + 1) * 1_000; n++) {
          String operation = n % 10 == 0 ? "POST /a/long/but/busy/path" : "GET /" + n;
          rows.add(new DetailedRow(call("c" + n).between(0, 5), "cart", operation, "503", ""));
        }
        send(job, rows);
        bytes[round] = job.checkpoint().getStateSize();
      }
      job.advanceTo(Long.MAX_VALUE);
    }

    Map<String, Long> errors =
        written.stream()
            .filter(Figure::hasOperation)
            .collect(Collectors.toMap(Figure::getOperation, Figure::getErrors));
    assertThat(errors)
        .hasSize(500 + 1)
        .containsEntry("POST /a/long/but/busy/path", 3_000L)
        .containsEntry("(other)", 27_000L - (500 - 1));
    // All 27,000 paths would take over 700 kB.
    assertThat(LongStream.of(bytes).max().orElseThrow()).isLessThan(150_000);
  }

  @Test
  void sampleOfChainsIsBoundedAndTheSameInAnyOrderAndGrouping() {
    Random random = new Random(4);
    List<Chain> chains = new ArrayList<>();
    for (int n = 0; n < 1_000; n++) {
      chains.add(Inputs.chain(Collections.nCopies(1 + random.nextInt(60), call("c" + n))));
    }
    Slot slot = new Slot(Stage.SAMPLE, SETTINGS.windowHolding(0), 0);
    Set<List<Chain>> samples = new HashSet<>();
    for (int partSize : new int[] {1_000, 300, 7}) {
      Collections.shuffle(chains, random);
      List<Partial> parts = new ArrayList<>();
      for (List<Chain> some : Lists.partition(chains, partSize)) {
        ChainSample part = new ChainSample();
        some.forEach(part::offer);
        parts.add(Partial.of(slot, part));
      }
      samples.add(ChainSample.read(Partial.of(slot, slot.merge(parts, SETTINGS))));
    }

    assertThat(samples).hasSize(1);
    assertThat(samples.iterator().next()).hasSizeBetween(100, 200);
  }

  private static List<DetailedRow> traffic(int seed, int count) {
    Random random = new Random(seed);
    List<DetailedRow> rows = new ArrayList<>();
    for (int n = 0; n < count; n++) {
      Row row = call("c" + n).from(random.nextInt(3)).to(random.nextInt(4));
      rows.add(
          new DetailedRow(
              row.between(0, random.nextInt(300)).shiftedBy(random.nextInt(30_000)),
              pick(random, "", "cart", "shop", "10.0.0.1"),
              pick(random, "", "GET /a", "GET /b"),
              pick(random, "", "", "", "200", "503", "5", "404"),
              pick(random, "", "", "", "", "true", "false")));
    }
    return rows;
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static Operators start(
      int parallelism, OperatorSubtaskState from, int before, List<Figure> written)
      throws Exception {
    return new Operators(SETTINGS, new MemoryStateBackend(), parallelism, from, before, written);
  }

  private static void send(Operators job, List<DetailedRow> rows) throws Exception {
    for (DetailedRow row : rows) {
      job.calls.processElement(EdgeEvent.of(Inputs.received(row)), row.row().end());
    }
  }

  private void runDirect(List<DetailedRow> rows) {
    written.clear();
    DirectFigures direct = new DirectFigures(SETTINGS, written::add, readings -> {});
    rows.stream()
        .sorted(Comparator.comparingLong(it -> it.row().end()))
        .forEachOrdered(row -> direct.add(Inputs.received(row)));
    direct.finish();
  }

  private void assertWindowsAreThoseOf(List<DetailedRow> rows) {
    List<String> lines = written.stream().filter(it -> !it.hasBy()).map(Inputs::json).toList();
    assertThat(differences(FigureOracle.DEFAULT.windows(rows), lines)).isEmpty();
  }
}

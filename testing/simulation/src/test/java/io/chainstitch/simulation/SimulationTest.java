package io.chainstitch.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SimulationTest {
  private static final int FIRST_SEED = Integer.getInteger("simulation.seed", 1);
  private static final int HISTORIES = Integer.getInteger("simulation.histories", 300);

  static Stream<Arguments> flaws() {
    return Stream.of(
        flaw("believes 16 calls", Flaws::believesSixteenCalls, Outcome.LATE),
        flaw("knows only offsets", Flaws::knowsOnlyOffsets, Outcome.TWICE),
        flaw("wakes for junk", Flaws::wakesForJunk, Outcome.STUCK),
        flaw("never pauses", Flaws::neverPauses, Outcome.UNBOUNDED));
  }

  /**
   * Nothing is lost, repeated or wrong, no punctual call is late, state is bounded, and output
   * resumes.
   */
  @Test
  void everyHistoryEndsAsTheOracleSays() {
    run(FIRST_SEED, HISTORIES);
  }

  @Test
  @Tag("slow")
  void soDoManyMore() {
    run(FIRST_SEED + HISTORIES, 700);
  }

  private static void run(int firstSeed, int histories) {
    Multiset<World.Event> seen = EnumMultiset.create(World.Event.class);
    for (int seed = firstSeed; seed < firstSeed + histories; seed++) {
      try {
        seen.addAll(new History(seed, Logic.PRODUCT).run());
      } catch (Exception | AssertionError e) {
        throw new AssertionError(
            "with -Dsimulation.seed=" + seed + " -Dsimulation.histories=1: " + e, e);
      }
    }
    for (World.Event event : World.Event.values()) {
      assertThat(seen.count(event))
          .as("histories with " + event)
          .isGreaterThanOrEqualTo(histories / 50);
    }
  }

  @ParameterizedTest
  @MethodSource("flaws")
  void findsAReaderThat(Supplier<Logic> flaw, String symptom) {
    // Only a backlog is long enough to need pauses.
    int stride = symptom.equals(Outcome.UNBOUNDED) ? History.BACKLOG_EVERY : 1;
    IntStream seeds = IntStream.iterate(stride, seed -> seed <= 1_000, seed -> seed + stride);

    assertThat(seeds.filter(seed -> shows(seed, flaw.get(), symptom)).findFirst()).isPresent();
  }

  private static boolean shows(int seed, Logic flaw, String symptom) {
    return failureOf(seed, flaw).filter(it -> it.toString().contains(symptom)).isPresent()
        && failureOf(seed, Logic.PRODUCT).isEmpty();
  }

  private static Optional<Throwable> failureOf(int seed, Logic logic) {
    try {
      new History(seed, logic).run();
      return Optional.empty();
    } catch (Exception | AssertionError e) {
      return Optional.of(e);
    }
  }

  private static Arguments flaw(String name, Supplier<Logic> flaw, String symptom) {
    return argumentSet(name, flaw, symptom);
  }
}

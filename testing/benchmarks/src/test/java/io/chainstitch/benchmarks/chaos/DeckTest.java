package io.chainstitch.benchmarks.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.benchmarks.chaos.Fault.Kind;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeckTest {
  @Test
  void dealsEveryKindAndOldStateOnlyAfterASavepoint() {
    for (int seed = 0; seed < 100; seed++) {
      Deck deck = new Deck(seed, 12_000);
      List<Fault> dealt = new ArrayList<>();
      while (dealt.size() < 50) {
        List<Fault> round = deck.round(seed % 20, 50 - dealt.size());
        assertThat(round).extracting(Fault::target).doesNotHaveDuplicates();
        assertThat(targets(dealt, Kind.RESCALE)).containsAll(targets(round, Kind.OLD_STATE));
        dealt.addAll(round);
      }
      assertThat(dealt).hasSize(50).extracting(Fault::kind).contains(Kind.values());
      assertThat(targets(dealt, Kind.KILL)).contains("agent", "serve");
    }
  }

  private static List<String> targets(List<Fault> faults, Kind kind) {
    return faults.stream().filter(it -> it.kind() == kind).map(Fault::target).toList();
  }
}

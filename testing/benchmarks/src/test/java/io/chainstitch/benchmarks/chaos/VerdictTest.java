package io.chainstitch.benchmarks.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class VerdictTest {
  private final Verdict verdict = new Verdict();

  @Test
  void eachKindOfDamageFailsACheckByItself() {
    compare("reordered", "b2", "a1");
    compare("lost", "a1");
    compare("repeated", "a1", "b2", "a1");
    compare("changed", "a1", "b3");
    compare("made up", "a1", "b2", "c3");

    assertThat(verdict.passed()).containsExactly("reordered");
    assertThat(verdict.failed()).containsExactly("lost", "repeated", "changed", "made up");
    assertThat(List.of(verdict.lost(), verdict.repeated(), verdict.wrong()))
        .containsExactly(1L, 1L, 2L);
  }

  private void compare(String place, String... actual) {
    verdict.compare(
        place, List.of("a1", "b2"), List.of(actual), it -> it.charAt(0), String::equals);
  }
}

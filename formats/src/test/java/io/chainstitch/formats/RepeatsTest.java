package io.chainstitch.formats;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class RepeatsTest {
  @Test
  void aHashIsKnownAgainAfterAQuarterOfAMillionOthersHoweverLongTheInput() {
    Repeats repeats = new Repeats();
    Random others = new Random(1);
    long[] numbered = new long[5];
    for (int round = 0; round < numbered.length; round++) {
      numbered[round] = repeats.numbered(7);
      others.longs(250_000).forEach(repeats::numbered);
    }
    repeats.forget();

    assertThat(numbered).startsWith(7).doesNotHaveDuplicates();
    assertThat(repeats.numbered(7)).isEqualTo(7);
  }
}

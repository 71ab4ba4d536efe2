package io.chainstitch.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class RangesTest {
  @Test
  void java8GathersTheWordThatLaterVersionsRead() {
    byte[] bytes = {9, 1, 2, 3, -4, 5, 6, 7, -8, 9};

    assertThat(Ranges.gather(bytes, 1))
        .isEqualTo(Ranges.wordAt(bytes, 1))
        .isEqualTo(0xF8070605FC030201L);
  }

  @Test
  void everyByteInsideARangeCountsAndNoneOutside() {
    byte[] plain = new byte[40];
    Arrays.fill(plain, (byte) 'a');
    for (int length = 0; length <= 33; length++) {
      for (int at = 0; at < plain.length; at++) {
        byte[] marked = plain.clone();
        marked[at] = (byte) 0xFF;
        int to = 3 + length;
        boolean isOutside = at < 3 || at >= to;

        assertThat(Ranges.isAscii(marked, 3, to)).isEqualTo(isOutside);
        assertThat(Ranges.isUtf8(marked, 3, to)).isEqualTo(isOutside);
        assertThat(Ranges.same(marked, 3, plain, 0, length)).isEqualTo(isOutside);
        assertThat(Ranges.hash(marked, 3, to) == Ranges.hash(plain, 0, length))
            .isEqualTo(isOutside);
      }
    }
  }
}

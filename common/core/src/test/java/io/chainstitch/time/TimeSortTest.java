package io.chainstitch.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeSortTest {
  @ParameterizedTest(name = "{0} times of {1} bits")
  @CsvSource({"0, 1", "1, 64", "2, 64", "3, 1", "500, 4", "5000, 12", "5000, 23", "5000, 64"})
  void agreesWithAStableSort(int count, int bits) {
    long[] times = new Random(count + bits).longs(count + 1).map(t -> t >> (64 - bits)).toArray();
    List<Integer> positions = IntStream.range(0, count).boxed().toList();
    Comparator<Integer> byTime = Comparator.comparingLong(at -> times[at]);
    Comparator<Integer> ties = Comparator.comparingInt(at -> at % 7);

    assertThat(IntStream.of(TimeSort.order(times, count)).boxed().toList())
        .isEqualTo(positions.stream().sorted(byTime).toList());
    assertThat(TimeSort.sorted(positions, at -> times[at], ties))
        .isEqualTo(positions.stream().sorted(byTime.thenComparing(ties)).toList());
  }
}

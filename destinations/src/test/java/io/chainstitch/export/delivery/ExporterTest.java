package io.chainstitch.export.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.SuspectException;
import io.chainstitch.http.SuspectException.Suspect;
import io.chainstitch.proto.AlertWire.Alert;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ExporterTest {
  private interface Server {
    void take(List<Item> items) throws IOException;
  }

  private static Server server;
  private static int ticks;

  @Test
  void settlesEachRecordOnceAndInOrderWhateverFails() throws Exception {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      List<Long> taken = new ArrayList<>();
      server =
          items -> {
            assertThat(items).hasSizeBetween(1, 16);
            for (Item item : items) {
              if (random.nextInt(8) == 0) {
                throw new IOException("not now");
              } else if (number(item) % 10 == 3) {
                throw new RefusedException("never");
              } else if (number(item) % 10 == 7) {
                item.refuse("not this one");
              } else {
                taken.add(number(item));
                item.accept();
              }
            }
          };
      try (Exporting export = exporting()) {
        export.send(Feed.ALERTS, alerts(50));

        assertThat(taken).hasSize(40).isSorted().doesNotHaveDuplicates();
        assertThat(export.deadLetters)
            .extracting(letter -> ((Alert) letter.record()).getSinceMs())
            .containsExactly(3L, 7L, 13L, 17L, 23L, 27L, 33L, 37L, 43L, 47L);
        assertThat(export.exporter().accepted()).isEqualTo(40);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"CONTENT", "EITHER"})
  void blamesExactlyTheRecordsThatFailWhileOthersPass(Suspect suspect) throws Exception {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      Set<Long> bad = random.longs(seed % 30, 1, 50).boxed().collect(Collectors.toSet());
      Set<Long> taken = new HashSet<>();
      server =
          items -> {
            if (items.stream().anyMatch(item -> bad.contains(number(item)))) {
              throw new SuspectException("500", suspect);
            }
            items.forEach(item -> taken.add(number(item)));
          };
      try (Exporting export = exporting()) {
        export.send(Feed.ALERTS, alerts(50));

        assertThat(export.deadLetters)
            .extracting(letter -> ((Alert) letter.record()).getSinceMs())
            .containsExactlyInAnyOrderElementsOf(bad);
        assertThat(taken).hasSize(50 - bad.size());
        assertThat(export.exporter().accepted()).isEqualTo(taken.size());
      }
    }
  }

  /** The probe passes all the while, as it does where an empty request touches no storage. */
  @ParameterizedTest
  @EnumSource
  void blamesNoRecordWhileTheServerTakesNone(Suspect suspect) throws Exception {
    try (Exporting export = exporting()) {
      for (int count : new int[] {40, 1}) {
        long healedAtMs = export.nowMs() + 600_000;
        server =
            items -> {
              if (export.nowMs() < healedAtMs) {
                throw new SuspectException("disk full", suspect);
              }
            };
        export.send(Feed.ALERTS, alerts(count));
      }

      assertThat(export.deadLetters).isEmpty();
      assertThat(export.exporter().accepted()).isEqualTo(41);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"SIZE", "EITHER"})
  void keepsToASizeThatIsAnsweredInTimeAndGrowsAgain(Suspect suspect) throws Exception {
    List<Integer> sizes = new ArrayList<>();
    server =
        items -> {
          sizes.add(items.size());
          if (sizes.size() < 20 && items.size() > 5) {
            throw new SuspectException("no answer", suspect);
          }
        };
    try (Exporting export = exporting()) {
      export.send(Feed.ALERTS, alerts(320));
    }

    assertThat(sizes).startsWith(16, 8, 4, 4, 4, 4, 4, 4).endsWith(16);
  }

  @Test
  void backsOffWarnsSparinglyAndGivesUpWhenItsPatienceEnds() {
    server =
        items -> {
          throw new IOException("down");
        };
    try (Exporting export = exporting()) {
      assertThatThrownBy(() -> export.send(Feed.ALERTS, alerts(1)))
          .isInstanceOf(GaveUpException.class)
          .hasMessageContainingAll("2h", "down");
      assertThat(export.pausesMs.get(0)).isBetween(100L, 200L);
      assertThat(export.pausesMs.get(20)).isBetween(7_500L, 15_000L);
      assertThat(export.warnings).hasSizeBetween(90, 121);
      assertThat(export.exporter().failingMs()).isEqualTo(2 * Exporting.HOUR_MS);
    }
  }

  @Test
  void aFailingTickBacksOffAndHoldsNoRecordBack() throws Exception {
    server = items -> {};
    ticks = 0;
    try (Exporting export = exporting()) {
      export.pass(120_000);
      export.send(Feed.ALERTS, alerts(3));

      assertThat(ticks).isBetween(10, 25);
      assertThat(export.exporter().accepted()).isEqualTo(3);
      assertThat(export.exporter().failingMs()).isPositive();
    }
  }

  private static Exporting exporting() {
    return new Exporting(
        new Kind("scripted", target -> context -> new Scripted(), 1_000, 1 << 20, Feed.ALERTS),
        "test://server#batch=16",
        "test");
  }

  private static List<Alert> alerts(int count) {
    return IntStream.range(0, count)
        .mapToObj(n -> Alert.newBuilder().setSinceMs(n).build())
        .toList();
  }

  private static long number(Item item) {
    return ((Alert) item.message()).getSinceMs();
  }

  private static final class Scripted implements Destination {
    @Override
    public void check() {}

    @Override
    public void send(Feed feed, List<Item> items) throws IOException {
      server.take(items);
    }

    @Override
    public void tick(boolean caughtUp) throws IOException {
      ticks++;
      throw new IOException("no tick");
    }

    @Override
    public void close() {}
  }
}

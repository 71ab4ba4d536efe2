package io.chainstitch.export.channels;

import static io.chainstitch.export.channels.Alerts.start;
import static io.chainstitch.export.channels.Alerts.storm;
import static io.chainstitch.export.channels.Alerts.turn;
import static io.chainstitch.export.testing.Exporting.HOUR_MS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.Resources;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.http.RefusedException;
import io.chainstitch.options.UsageException;
import io.chainstitch.proto.AlertWire.Alert;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Order, pace, digests and replays, with a messenger that only takes notes. */
class PagerTest {
  private record Attempt(Notice notice, long atMs, boolean taken) {}

  // A route is serialized, so its messenger can reach the test only through these.
  private static final List<Attempt> ATTEMPTS = new ArrayList<>();
  private static Function<Notice, IOException> failure;

  private final long nowMs = System.currentTimeMillis();

  @BeforeEach
  void reset() {
    ATTEMPTS.clear();
    failure = notice -> null;
  }

  @Test
  void tellsEachTurnOfAnAlertThatOnceReachedTheLevel() throws Exception {
    Exporting export = pager("level=critical");
    for (String change :
        List.of("ok info", "info critical", "critical info", "info ok", "ok info")) {
      String[] levels = change.split(" ", -1);
      export.send(Feed.ALERTS, List.of(turn("db", levels[0], levels[1], nowMs))).restart();
    }

    assertThat(taken())
        .extracting(Notice::title)
        .containsExactly(
            "[shop] now critical: slow on db",
            "[shop] now info: slow on db",
            "[shop] ended: slow on db");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 20})
  void keepsOrderAndRateThroughStormsFailuresAndRestarts(int rate) throws Exception {
    Random random = new Random(rate);
    failure = notice -> random.nextInt(5) == 0 ? new IOException("down") : null;
    Exporting export = pager("max-age=off&max-bytes=600&rate=" + rate);
    List<Alert> all = new ArrayList<>();
    for (int round = 0; round < 200; round++) {
      List<Alert> batch = storm(1 + random.nextInt(round % 10 == 0 ? 300 : 4), nowMs + round);
      all.addAll(batch);
      export.send(Feed.ALERTS, batch).pass(random.nextInt(8_000));
      if (random.nextInt(3) == 0) {
        export.restart();
      }
    }

    assertThat(taken().stream().flatMap(notice -> notice.turns().stream()).toList()).isEqualTo(all);
    assertThat(taken()).allMatch(notice -> notice.text().getBytes(UTF_8).length <= 600);
    for (int i = rate; i < ATTEMPTS.size(); i++) {
      assertThat(ATTEMPTS.get(i).atMs() - ATTEMPTS.get(i - rate).atMs())
          .isGreaterThanOrEqualTo(60_000);
    }
    for (int i = 1; i < ATTEMPTS.size(); i++) {
      assertThat(ATTEMPTS.get(i).notice().key().equals(ATTEMPTS.get(i - 1).notice().key()))
          .as("a notice has the key of the one before only if that failed")
          .isEqualTo(!ATTEMPTS.get(i - 1).taken());
    }
  }

  @Test
  void theLastDigestCountsWhatDoesNotFit() throws Exception {
    pager("max-bytes=160&digests=1").send(Feed.ALERTS, storm(1_000, nowMs));

    assertThat(taken())
        .extracting(Notice::text)
        .containsExactly(
            """
            [shop] 1000 alerts: 1000 critical
            critical: slow on host-0.
            critical: slow on host-1.
            critical: slow on host-2.
            and 997 more: 997 slow""");
  }

  @Test
  void aNameCannotPassForAnotherLineOrBeCutInsideACharacter() throws Exception {
    pager("max-bytes=141").send(Feed.ALERTS, List.of(start("a\nended: b" + "漢".repeat(99), nowMs)));

    assertThat(taken().get(0).text())
        .startsWith("[shop] critical: slow on a\\u000aended: b漢")
        .endsWith("漢...");
  }

  @Test
  void aTurnKeepsItsKeyAfterACrash() throws Exception {
    List<Alert> turns = List.of(start("db", nowMs), turn("db", "critical", "ok", nowMs));
    pager("").send(Feed.ALERTS, turns);
    pager("").send(Feed.ALERTS, turns);

    List<String> keys = taken().stream().map(Notice::key).toList();
    assertThat(keys.subList(0, 2)).doesNotHaveDuplicates().isEqualTo(keys.subList(2, 4));
  }

  @Test
  void aRefusedTextBecomesDeadLettersAndACountIsSentInstead() throws Exception {
    failure = notice -> notice.text().contains("host-7.") ? new RefusedException("rude") : null;
    Exporting export = pager("").send(Feed.ALERTS, storm(20, nowMs));

    assertThat(export.deadLetters).hasSize(20);
    assertThat(taken()).extracting(Notice::title).containsExactly("[shop] 20 alerts: 20 critical");
  }

  @Test
  void waitsForTheEndsThatAReplayingJobHasYetToWrite() throws Exception {
    long thenMs = nowMs - 5 * HOUR_MS;
    Exporting export = pager("");
    export.send(Feed.ALERTS, List.of(start("a", thenMs), start("b", thenMs), start("c", thenMs)));
    export.pass(10_000);
    export.send(Feed.ALERTS, List.of(turn("a", "critical", "ok", thenMs + HOUR_MS)));
    export.send(Feed.ALERTS, List.of(turn("b", "critical", "ok", nowMs - HOUR_MS / 2)));
    export.pass(31_000);
    export.send(Feed.ALERTS, List.of(turn("c", "critical", "ok", thenMs + HOUR_MS)));

    assertThat(taken())
        .extracting(notice -> notice.title().substring("[shop] ".length()))
        .containsExactly(
            "critical: slow on b", "ended: slow on b", "critical: slow on c", "ended: slow on c");
  }

  @Test
  void sendsAllOfAReplayWhenAskedTo() throws Exception {
    pager("max-age=off").send(Feed.ALERTS, List.of(start("a", 0), turn("a", "critical", "ok", 1)));

    assertThat(taken()).hasSize(2);
  }

  /** It has told of {@code told}, and holds an old start of {@code held}. */
  @Test
  void opensTheStateOfVersion1() throws Exception {
    Exporting export = pager("level=critical");
    String saved = Resources.toString(Resources.getResource("channels/v1/pager.base64"), UTF_8);
    Exporter restored =
        new Exporter(export.route(), Base64.getDecoder().decode(saved.trim()), 0, export, export);

    restored.add(Feed.ALERTS, new Item(turn("told", "info", "ok", nowMs), nowMs), 0);
    restored.finish();

    assertThat(taken())
        .extracting(Notice::title)
        .containsExactly("[shop] ended: slow on told", "[shop] critical: slow on held");
  }

  @ParameterizedTest
  @ValueSource(strings = {"level=high", "rule=", "rule=*x", "max-age=1", "rate=0", "max-bytes=9"})
  void refusesABadSetting(String setting) {
    assertThatThrownBy(() -> pager(setting))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(setting.substring(0, setting.indexOf('=')));
  }

  private static List<Notice> taken() {
    return ATTEMPTS.stream().filter(Attempt::taken).map(Attempt::notice).toList();
  }

  private static Exporting pager(String settings) {
    Kind.Setup notes =
        target -> Pager.setUp(target, 20, 10_000, (context, notices) -> new NoteTaker(context));
    return new Exporting(
        new Kind("notes", notes, 10_000, 4 << 20, Feed.ALERTS), "notes://here#" + settings, "shop");
  }

  private record NoteTaker(Destination.Context context) implements Messenger {
    @Override
    public void check() {}

    @Override
    public void deliver(Notice notice) throws IOException {
      IOException problem = failure.apply(notice);
      ATTEMPTS.add(new Attempt(notice, context.nowMs(), problem == null));
      if (problem != null) {
        throw problem;
      }
    }

    @Override
    public void close() {}
  }
}

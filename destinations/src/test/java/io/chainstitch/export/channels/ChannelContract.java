package io.chainstitch.export.channels;

import static io.chainstitch.export.channels.Alerts.start;
import static io.chainstitch.export.channels.Alerts.turn;
import static io.chainstitch.export.testing.Exporting.HOUR_MS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.testing.DestinationContract;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What every channel does. A record's name is its alert's subject. */
public abstract class ChannelContract extends DestinationContract {
  protected final long nowMs = System.currentTimeMillis();

  @Override
  protected final Feed feed() {
    return Feed.ALERTS;
  }

  @Override
  protected final Message record(String name) {
    return start(name, nowMs);
  }

  @Override
  protected boolean hidesRepeats() {
    return false;
  }

  protected final Exporting channel(String settings) throws Exception {
    return exporting(with(url("127.0.0.1:" + port()), settings));
  }

  @Test
  void isLimitedByLevelAndByRule() throws Exception {
    List<String> names = names(5);
    List<Alert> turns =
        List.of(
            turn(names.get(0), "ok", "info", nowMs),
            turn(names.get(1), "ok", "warning", nowMs),
            start(names.get(2), nowMs).toBuilder().setRule("slower").build(),
            start(names.get(3), nowMs).toBuilder().setRule("db-errors").build(),
            start(names.get(4), nowMs));
    try (Exporting export = channel("level=warning&rule=slow,db-*")) {
      export.send(Feed.ALERTS, turns).finish();
    }

    assertStored(List.of(names.get(1), names.get(3), names.get(4)));
  }

  @Test
  void aReplayTellsOnlyOfWhatIsStillOpen() throws Exception {
    List<String> names = names(2);
    long thenMs = nowMs - 3 * HOUR_MS;
    try (Exporting export = channel("")) {
      export.sendWrittenAt(
          thenMs, Feed.ALERTS, List.of(start(names.get(0), thenMs), start(names.get(1), thenMs)));
      export.restart();
      export.sendWrittenAt(
          thenMs, Feed.ALERTS, List.of(turn(names.get(0), "critical", "ok", thenMs + HOUR_MS)));
      assertThat(stored()).isEmpty();

      export.pass(1_000);

      assertStored(List.of(names.get(1)));
      assertThat(export.warnings).singleElement().asString().contains("1h ago: 1", "max-age=off");
    }
  }

  @Test
  void dropsNoneOfAStorm() throws Exception {
    try (Exporting export = channel("")) {
      export.send(Feed.ALERTS, records(names(1_000))).finish();

      assertStored(names(1_000));
    }
  }
}

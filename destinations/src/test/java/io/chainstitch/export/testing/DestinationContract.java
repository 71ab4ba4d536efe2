package io.chainstitch.export.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.options.UsageException;
import io.chainstitch.oracle.Gate;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;

/** What every destination does. Its own test extends this, and says how to reach its server. */
public abstract class DestinationContract {
  /** This test's own, so that tests can share a server. */
  protected final String pipeline = "t" + UUID.randomUUID().toString().substring(0, 8);

  protected abstract String kind();

  /** The server's port on loopback. */
  protected abstract int port() throws Exception;

  /** The URL of a server at {@code HOST:PORT}, with any settings after a {@code #}. */
  protected abstract String url(String server);

  protected abstract Feed feed();

  /** A record of that feed which is known by this name. */
  protected abstract Message record(String name);

  /** The names of this test's records, as often as a reader of the server sees each. */
  protected abstract Collection<String> stored() throws Exception;

  /** Whether a record that is sent again shows once. A message to a person comes twice. */
  protected boolean hidesRepeats() {
    return true;
  }

  @Test
  void deliversEveryRecord() throws Exception {
    try (Exporting export = exporting(url("127.0.0.1:" + port()))) {
      export.route().check();
      export.send(feed(), records(names(5))).finish();

      assertStored(names(5));
      assertThat(export.exporter().accepted()).isEqualTo(5);
      assertThat(export.warnings).isEmpty();
    }
  }

  @Test
  void keepsTextAsText() throws Exception {
    List<String> names = List.of(pipeline + "'\"`\\ <b>&amp; {x} ${y} %s; -- é漢😀");
    try (Exporting export = exporting(url("127.0.0.1:" + port()))) {
      export.send(feed(), records(names)).finish();

      assertStored(names);
    }
  }

  @Test
  void losesNothingInAnOutageOfAnHour() throws Exception {
    try (Gate gate = new Gate(port());
        Exporting export = exporting(url(gate.address()))) {
      gate.shut();
      export.afterPause =
          waitedMs -> {
            if (waitedMs > Exporting.HOUR_MS) {
              gate.open();
            }
          };
      export.send(feed(), records(names(3))).finish();

      assertStored(names(3));
      assertThat(export.deadLetters).isEmpty();
      assertThat(export.pausesMs).hasSizeBetween(10, 600);
      assertThat(export.exporter().failingMs()).isZero();
    }
  }

  @Test
  void goesOnFromItsSavedStateAndTakesRecordsAgain() throws Exception {
    try (Exporting export = exporting(url("127.0.0.1:" + port()))) {
      export.send(feed(), records(names(2))).restart();
      export.send(feed(), records(names(4).subList(1, 4))).finish();

      if (hidesRepeats()) {
        assertStored(names(4));
      } else {
        eventually().untilAsserted(() -> assertThat(stored()).hasSameElementsAs(names(4)));
      }
    }
  }

  @Test
  void reportsAServerThatIsNotThereAtSubmission() throws Exception {
    try (Gate gate = new Gate(port());
        Exporting export = exporting(url(gate.address()))) {
      gate.shut();

      assertThatThrownBy(export.route()::check)
          .isInstanceOf(UsageException.class)
          .hasMessageContainingAll(kind(), gate.address());
    }
  }

  @Test
  void refusesASettingThatItDoesNotKnow() {
    assertThatThrownBy(() -> exporting(with(url("127.0.0.1:1"), "bacth=5")))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("'bacth'", "batch");
  }

  protected final Exporting exporting(String url) {
    return new Exporting(kind(), url, pipeline);
  }

  protected static String with(String url, String settings) {
    return url + (url.contains("#") ? "&" : "#") + settings;
  }

  protected final List<String> names(int count) {
    return IntStream.range(0, count).mapToObj(n -> pipeline + "-" + n).toList();
  }

  protected final List<Message> records(List<String> names) {
    return names.stream().map(this::record).toList();
  }

  protected final void assertStored(List<String> names) {
    eventually()
        .untilAsserted(() -> assertThat(stored()).containsExactlyInAnyOrderElementsOf(names));
  }

  protected static ConditionFactory eventually() {
    return await().pollDelay(Duration.ZERO).atMost(Duration.ofSeconds(60));
  }
}

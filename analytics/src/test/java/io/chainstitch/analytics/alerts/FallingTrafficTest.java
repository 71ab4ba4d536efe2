package io.chainstitch.analytics.alerts;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.Inputs;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Windows are a second long, and a steady host has 20 calls in each. */
class FallingTrafficTest {
  private static final String HALF = "{name: r, figure: calls, below: {critical: 0.5x}}";
  private static final String FEW = "{name: r, figure: calls, below: {warning: 15, critical: 1}}";

  @Test
  void hostThatFallsSilentHasNoCallsUntilItIsBack() {
    Trial trial = new Trial(1_000, HALF);
    trial.steady(0, 10, "db", "web");
    trial.steady(10, 20, "web");
    trial.steady(20, 22, "db", "web");

    assertThat(trial.finish().stream().map(Inputs::json))
        .containsExactly(
            """
            {"rule":"r","state":"started","level":"critical","previous_level":"ok","kind":"host",\
            "dst_ip":"db","figure":"calls","value":0.0,"threshold":10.0,"baseline":20.0,\
            "below":true,"window_start_ms":10000,"window_end_ms":11000,"since_ms":10000,\
            "message":"db: calls is 0, below 10"}""",
            """
            {"rule":"r","state":"ended","level":"ok","previous_level":"critical",\
            "reason":"recovered","kind":"host","dst_ip":"db","figure":"calls","value":20.0,\
            "baseline":20.0,"window_start_ms":20000,"window_end_ms":21000,"since_ms":10000,\
            "message":"db: calls is back to 20"}""");
  }

  @Test
  void levelsRiseAsTrafficFallsAndTheEndOfTheInputEndsThem() {
    Trial trial = new Trial(1_000, FEW);
    trial.steady(0, 2.5, "db", "web");
    trial.steady(2.5, 6, "web");

    assertThat(trial.turns())
        .containsExactly("db 2 started warning", "db 3 changed critical", "db 6 ended silent");
  }

  @Test
  void windowsThatTheInputStartsAndEndsInAreNoDrop() {
    Trial trial = new Trial(1_000, FEW);
    trial.steady(0.8, 9.2, "db", "web");

    assertThat(trial.turns()).isEmpty();
  }

  @Test
  void stopOfAllInputIsOneAlertWhateverTheHostsAndRules() {
    String[] hosts = IntStream.range(0, 100).mapToObj(n -> "h" + n).toArray(String[]::new);
    String milder = "{name: links, watch: all -> all, figure: calls, below: {info: 0.5x}}";
    Trial trial = new Trial(1_000, "- " + HALF + "\n- " + milder);
    trial.steady(0, 10.2, hosts);
    trial.steady(5_000.8, 5_003, hosts);

    assertThat(trial.turns())
        .containsExactly("input 11 started critical", "input 5000 ended recovered");
    assertThat(trial.finish().get(0))
        .returns("r", Alert::getRule)
        .returns("input", Alert::getKind)
        .returns("input: no calls at all since 1970-01-01T00:00:11Z", Alert::getMessage);
  }

  @Test
  void hostThatDoesNotComeBackWithTheRestIsNamed() {
    Trial trial = new Trial(1_000, HALF);
    trial.steady(0, 10, "db", "web");
    trial.steady(20, 22, "web");

    assertThat(trial.turns())
        .containsExactlyInAnyOrder(
            "input 10 started critical",
            "input 20 ended recovered",
            "db 20 started critical",
            "db 22 ended silent");
  }

  @Test
  void callsThatComeInBurstsAreStillJudged() {
    Trial trial = new Trial(1_000, FEW);
    for (int window = 0; window < 8; window++) {
      for (int n = 0; n < 20; n++) {
        trial.add("web", window * 1_000L + 400, 1);
        trial.add(window == 4 ? "web" : "db", window * 1_000L + 400, 1);
      }
    }

    assertThat(trial.turns()).containsExactly("db 4 started critical", "db 5 ended recovered");
  }

  @Test
  void subjectWithTooLowABaselineIsNotJudged() {
    Trial trial = new Trial(1_000, HALF.replace("below", "min_calls: 21, below"));
    trial.steady(0, 10, "db", "web");
    trial.steady(10, 12, "web");

    assertThat(trial.turns()).isEmpty();
  }

  @Test
  void hostThatIsGoneForGoodIsGivenUp() {
    Trial learned = new Trial(1_000, HALF.replace("below", "relearn_after: 20s, below"));
    learned.steady(0, 10, "db", "web");
    learned.steady(10, 90, "web");
    Trial fixed = new Trial(3_600_000, FEW);
    fixed.steady(0, 1, "db", "web");
    fixed.steady(1, 99, "web");

    assertThat(learned.turns()).containsExactly("db 10 started critical", "db 30 ended relearned");
    assertThat(fixed.finish())
        .extracting(Alert::getMessage)
        .containsExactly(
            "db: calls is 0, below 1", "db: no calls for so long that it is no longer watched");
  }

  @Test
  void latencyThatFallsIsNotJudgedInSilence() {
    Trial trial = new Trial(1_000, "{name: r, figure: max_ms, below: {info: 5}}");
    trial.add("db", 0, 10);
    trial.add("db", 3_000, 2);

    assertThat(trial.turns()).containsExactly("db 3 started info", "db 4 ended silent");
  }
}

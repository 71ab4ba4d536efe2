package io.chainstitch.analytics.alerts;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.oracle.DetailedRow;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules on services, operations and errors, and bounds. Windows are a second long. */
class ServiceRulesTest {
  private static final String FULL =
      """
      name: 'r'
      watch: {service: 'cart', operation: 'GET /cart/{id}*'}
      figure: error_rate
      below: {warning: 0.5x, critical: 0.001}
      baseline: daily
      time_zone: 'Asia/Shanghai'
      holidays: [2025-01-01, 2025-01-28]
      workdays: [2025-01-26]
      threshold_min: 0.002
      threshold_max: 0.5
      windows: 1
      clear_windows: 1
      min_calls: 1
      relearn_after: 7d
      message: '{service} {operation} {suspect}'
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {service: cart}                          | service cart
          {service: all}                           | service cart,service shop
          {service: 'c*t', operation: 'GET /cart/*'} | cart: GET /cart/{id}
          {operation: '*/cart*'}                   | cart: GET /cart/{id},cart: POST /cart,shop: GET /cart/x
          {operation: 'POST /cart*cart'}           |
          all                                      | 10.0.0.2
          """)
  void watchPicksItsSubjects(String watch, String subjects) {
    Trial trial =
        new Trial(1_000, "{name: r, figure: errors, thresholds: {info: 0}, watch: " + watch + "}");
    trial.add(new DetailedRow(call("a"), "cart", "GET /cart/{id}", "500", ""));
    trial.add(new DetailedRow(call("b"), "cart", "POST /cart", "", "true"));
    trial.add(new DetailedRow(call("c"), "shop", "GET /cart/x", "503", ""));

    assertThat(trial.finish().stream().filter(Alert::hasValue).map(it -> Subject.of(it).toString()))
        .containsExactlyInAnyOrder(subjects == null ? new String[0] : subjects.split(","));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          all                                  | 10.0.0.2 2
          all -> all                           | 10.0.0.1 -> 10.0.0.2 2
          10.0.0.0/8                           | 10.0.0.2 2
          10.0.0.2:80                          | 10.0.0.2:80 1
          10.0.0.1:9000 -> 10.0.0.2:5432       | 10.0.0.1 -> 10.0.0.2:5432 1
          {service: all}                       | service 10.0.0.2:80 1,service db 1
          {service: 10.0.0.2, operation: all}  | 10.0.0.2:80: ping 1
          """)
  void aMachinesPortsAreItsServices(String watch, String counts) {
    Trial trial =
        new Trial(1_000, "name: r\nfigure: calls\nthresholds: {info: 0}\nwatch: " + watch);
    Call call = Call.of("c", "10.0.0.1", "10.0.0.2", 0, 5);
    trial.add(Details.builder().operation("ping").dstPort(80).attachTo(call));
    trial.add(Details.builder().operation("ping").dstPort(5432).dstService("db").attachTo(call));

    assertThat(trial.finish())
        .filteredOn(alert -> alert.getState().equals("started"))
        .map(alert -> Subject.of(alert) + " " + (int) alert.getValue())
        .containsExactlyInAnyOrder(counts.split(","));
  }

  @Test
  void errorRateIsJudgedAgainstAtLeastOnePercent() {
    Trial trial =
        new Trial(
            1_000,
            """
            {name: r, watch: {operation: all}, figure: error_rate, thresholds: {info: 3x, critical: 50%},
             message: '{service}, {operation}: {value} over {threshold}'}""");
    int[] failures = {0, 0, 0, 0, 0, 20, 31, 501, 0};
    for (int window = 0; window < failures.length; window++) {
      for (int n = 0; n < 1_000; n++) {
        Row row = call("c").shiftedBy(window * 1_000L);
        trial.add(new DetailedRow(row, "cart", "Add", "", n < failures[window] ? "true" : ""));
      }
    }

    assertThat(trial.finish())
        .extracting(Alert::getMessage)
        .containsExactly(
            "cart, Add: 0.031 over 0.03",
            "cart, Add: 0.501 over 0.5",
            "cart: Add: error_rate is back to 0");
  }

  @Test
  void boundsKeepALearnedThresholdBetweenThem() {
    assertThat(thresholdsPassed("threshold_min: 100", 10, 90, 101)).containsExactly(100.0);
    assertThat(thresholdsPassed("threshold_max: 150", 100, 140, 151)).containsExactly(150.0);
    assertThat(thresholdsPassed("threshold_min: 1, threshold_max: 1s", 10, 30, 31))
        .containsExactly(30.0);
  }

  @Test
  void upperBoundHoldsBeforeAnythingIsLearnedAndThroughRelearning() {
    Trial trial =
        new Trial(
            1_000,
            "{name: r, figure: max_ms, thresholds: {info: 3x}, threshold_max: 50, relearn_after: 3s}");
    for (int window = 0; window < 30; window++) {
      trial.add("db", window * 1_000L, window < 6 ? 60 : 900);
    }

    assertThat(trial.turns()).containsExactly("db 0 started info", "db 30 ended silent");
  }

  @Test
  void everyNewKeyIsWrittenBack() {
    assertThat(Rules.parse(FULL).get(0).toYaml()).isEqualTo(FULL);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          service: 'cart'   | servce: cart         | 2  | did you mean service?
          'GET /cart/{id}*' | GET /cart/{id}       | 2  | put the name in quotes
          'cart'            | *                    | 2  | put the name in quotes
          0.5x              | 2x                   | 4  | a multiple must be below 1x
          0.001}            | 0.6x}                | 4  | critical must be below warning
          0.001}            | 0}                   | 4  | nothing is below '0'
          0.001}            | 5}                   | 4  | error_rate is from 0 to 1
          0.5x              | 0.5                  | 5  | baseline needs a threshold that is a multiple
          min_calls: 1      | thresholds: {info: 1} | 13 | make two rules
          error_rate        | rejects              | 4  | fewer rejects are no trouble
          daily             | dayly                | 5  | did you mean daily?
          daily             | recent               | 6  | time_zone needs 'baseline: daily'
          Asia/Shanghai     | CEST                 | 6  | 'CEST' is not a time zone
          2025-01-28        | 28/01/2025           | 7  | is not a date
          2025-01-26        | 2025-01-28           | 8  | is both a holiday and a workday
          0.002             | 2x                   | 9  | not as a multiple
          0.002             | 60%                  | 10 | threshold_max is less than threshold_min
          """)
  void mistakeIsRefusedWithItsLineAndCause(String right, String wrong, int line, String cause) {
    assertThatThrownBy(() -> Rules.parse(FULL.replace(right, wrong)))
        .hasMessageStartingWith("rules.yaml, line " + line + ": ")
        .hasMessageContaining(cause);
  }

  private static List<Double> thresholdsPassed(String bounds, int usualMs, int... thenMs) {
    Trial trial =
        new Trial(1_000, "{name: r, figure: max_ms, thresholds: {info: 3x}, " + bounds + "}");
    for (int window = 0; window < 10 + thenMs.length; window++) {
      trial.add("db", window * 1_000L, window < 10 ? usualMs : thenMs[window - 10]);
    }
    return trial.finish().stream()
        .filter(alert -> alert.hasThreshold() && alert.getValue() == thenMs[thenMs.length - 1])
        .map(Alert::getThreshold)
        .toList();
  }
}

package io.chainstitch.formats;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.InvalidCallException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  /** A fraction of zero sends a number the long way, through decimals. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "1714564800010000100",
        "1714564800000000000",
        "0000000000000000001",
        "8999999999999999999",
        "9999999999999999999"
      })
  void nanosecondsOfNineteenDigitsAreExact(String digits) throws InvalidCallException {
    assertThat(Times.FROM_PROGRAM.time("start", digits, NANOSECONDS))
        .usingRecursiveComparison()
        .isEqualTo(Times.FROM_PROGRAM.time("start", digits + ".0", NANOSECONDS));
  }
}

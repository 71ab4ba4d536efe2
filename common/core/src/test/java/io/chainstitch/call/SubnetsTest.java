package io.chainstitch.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SubnetsTest {
  @Test
  void theNarrowestRangeOfAnAddressesOwnFamilyWins() {
    Subnets<String> subnets = new Subnets<>();
    List.of("10.0.0.0/8", "10.1.2.77/25", "10.1.2.3", "::/0", "2001:db8:0:1::/65")
        .forEach(range -> subnets.put(range, range));

    assertThat(
            Stream.of(
                    "10.1.2.3",
                    "::ffff:10.1.2.127",
                    "10.1.2.128",
                    "11.0.0.0",
                    "db",
                    "2001:db8:0:1:7fff::%eth0",
                    "2001:db8:0:1:8000::")
                .map(subnets::get))
        .containsExactly(
            "10.1.2.3", "10.1.2.77/25", "10.0.0.0/8", null, null, "2001:db8:0:1::/65", "::/0");
  }

  @Test
  void whatIsNoRangeIsRefused() {
    for (String text : List.of("10.0.0/8", "10.0.0.0/33", "10.0.0.0/", "localhost", "::/129")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> new Subnets<String>().put(text, ""))
          .withMessageContaining(text);
    }
  }
}

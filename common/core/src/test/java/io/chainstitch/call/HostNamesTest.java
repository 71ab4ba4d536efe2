package io.chainstitch.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HostNamesTest {
  @Test
  void moreHostsThanItRemembersKeepTheirOwnNames() {
    List<String> names = IntStream.range(100_000, 200_000).mapToObj(n -> "h" + n).toList();
    List<Call> calls = names.stream().map(name -> Call.of("a", name, name, 0, 1)).toList();

    assertThat(calls.stream().map(Call::srcHost).toList()).isEqualTo(names);
    assertThat(calls.stream().map(Call::dstIp).toList()).isEqualTo(names);
    assertThat(calls.stream().map(Call::dstHost).toList()).isEqualTo(names);
  }

  /** State is sharded by these. */
  @Test
  void hashesAreThoseOfTheHosts() {
    List<String> addresses =
        List.of("10.0.0.1", "127.0.0.1", "0.0.0.0", "...", "::FFFF:1.2.3.4", "é");
    for (String src : addresses) {
      for (String dst : addresses) {
        Call call = Call.of("a", src, dst, 0, 1);
        Call named = call.withDetails(Details.builder().dstHost("shop").build());

        assertThat(call.srcHostHash()).isEqualTo(call.srcHost().hashCode());
        assertThat(call.dstHostHash()).isEqualTo(call.dstHost().hashCode());
        assertThat(named.srcHostHash()).isEqualTo(call.srcHost().hashCode());
        assertThat(named.dstHostHash()).isEqualTo("shop".hashCode());
      }
    }
  }

  @Test
  void rememberedHostLeavesTheSpellingAlone() {
    String wide = "é".repeat(100);
    for (String spelling : List.of("2001:db8::a", "2001:DB8::A", "2001:db8::a", "2001:DB8::A")) {
      Call call = Call.of("a", wide, spelling, 0, 1);

      assertThat(List.of(call.srcHost(), call.srcIp(), call.dstHost(), call.dstIp()))
          .containsExactly(wide, wide, "2001:db8::a", spelling);
    }
  }
}

package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.chainstitch.proto.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;

class TagsTest {
  @Test
  void aKeyThatIsGivenAgainKeepsItsPlaceAndTakesTheLaterValue() {
    Details first = Details.builder().status("200").tag("a", "1").tag("b", "2").build();
    Details second = first.toBuilder().tag("a=3".getBytes(UTF_8), 0, 1, 2, 3).build();

    assertThat(second.tags()).containsExactly(entry("a", "3"), entry("b", "2"));
    assertThat(second.status()).isEqualTo("200");
    assertThat(first.toBuilder().status("500").build().tags()).isEqualTo(first.tags());
  }

  @Test
  void tagsOfOtherDetailsStandBesideThoseThatTheyDisagreeWith() {
    Details others = Details.builder().tag("same", "1").tag("url", "far").tag("new", "3").build();
    DetailsBuilder both = Details.builder().tag("same", "1").tag("url", "near");

    assertThat(both.addTags(others, "x.").build().tags())
        .containsExactly(
            entry("same", "1"), entry("url", "near"), entry("x.url", "far"), entry("new", "3"));
    assertThat(both.dropped()).isZero();
  }

  @Test
  void aTagOfAnyLengthIsWrittenAsProtobufWritesIt() {
    for (int length = 0; length < 140; length++) {
      for (String key : List.of("k", "k".repeat(130))) {
        String value = "v".repeat(length);
        byte[] expected = Wire.Call.newBuilder().putTags(key, value).build().toByteArray();
        Details given = Details.builder().tag(key, value).build();
        Call call = Call.of("x", "a", "b", 1, 2);

        for (Details details : List.of(given, Details.builder().addTags(given, "").build())) {
          assertThat(call.withDetails(details.toBuilder()).toBytes())
              .startsWith(expected)
              .hasSize(expected.length + call.sizeBytes());
        }
      }
    }
  }

  @Test
  void whatIsPastALimitOrIsNotTextIsDroppedOrCutAndCounted() {
    DetailsBuilder many = Details.builder().tag(new byte[] {'k', (byte) 0xFF}, 0, 1, 1, 2);
    for (int i = 0; i < 300; i++) {
      many.tag("key" + i, "value");
    }
    DetailsBuilder wide = Details.builder().tag("k", "é".repeat(9_000));

    assertThat(many.build().tags()).hasSize(256).containsKeys("key0", "key255");
    assertThat(many.dropped()).isEqualTo(45);
    assertThat(wide.build().tags()).containsExactly(entry("k", "é".repeat(8_191)));
    assertThat(wide.dropped()).isEqualTo(1);
  }
}

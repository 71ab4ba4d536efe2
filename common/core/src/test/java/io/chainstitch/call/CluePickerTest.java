package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class CluePickerTest {
  private final CluePicker picker = new CluePicker();

  @Test
  void namedValuesComeFirstAndTheOperationsOwnWordsLast() {
    Values values = url("/api/v1/users/17/orders?page=2&again=17");
    values.add(Values.NAMED, "A-9");

    assertThat(picker.pick("GET /api/v1/users/{id}/orders", false, values, false))
        .containsExactly(hashes("A-9", "17", "2", "orders"));
  }

  @Test
  void longListLeavesRoomForTheOtherFields() {
    assertThat(picker.pick("list", true, url("/?id=1&id=2&id=3&id=4&id=5&user=ann"), false))
        .containsExactly(hashes("1", "ann", "2", "3"));
  }

  @Test
  void valuesOfMostCallsComeLastOnlyWhereThePickerMayLearn() {
    long[] learned = {};
    long[] plain = {};
    for (int i = 0; i < 40; i++) {
      Values values = url("/?a=en&b=json&c=v2&d=web&order=o" + i);
      learned = picker.pick("buy", false, values, true);
      plain = picker.pick("buy", false, values, false);
    }

    assertThat(learned).containsExactly(hashes("o39", "en", "json", "v2"));
    assertThat(plain).containsExactly(hashes("en", "json", "v2", "web"));
  }

  private static Values url(String target) {
    Values values = new Values();
    values.addUrl(target.getBytes(UTF_8), 0, target.length());
    return values;
  }

  private static long[] hashes(String... texts) {
    Values values = new Values();
    Arrays.stream(texts).forEach(text -> values.add(Values.TOP, text));
    long[] hashes = new long[values.size()];
    Arrays.setAll(hashes, values::hashAt);
    return hashes;
  }
}

package io.chainstitch.progress;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.proto.Wire.Marker;
import org.junit.jupiter.api.Test;

class MarkerTableTest {
  private final MarkerTable table = new MarkerTable();

  @Test
  void isAsFarAsItsSlowestKeyGroup() {
    table.add(marker(0, 4, 900).build());
    assertThat(table.sealedBeforeMs()).isEqualTo(Long.MIN_VALUE);
    assertThat(table.describeSlowest()).contains("key group 5");

    table.add(marker(5, 9, 700).build());
    assertThat(table.sealedBeforeMs()).isEqualTo(700);
    assertThat(table.describeSlowest()).contains("key groups 5 to 9");
  }

  @Test
  void waitsForEverySubtaskOfARescaledDetector() {
    table.add(marker(0, 9, 500).build());
    table.add(marker(0, 2, 900).build());
    assertThat(table.sealedBeforeMs()).isEqualTo(Long.MIN_VALUE);

    table.add(marker(3, 9, 800).build());
    assertThat(table.sealedBeforeMs()).isEqualTo(800);
  }

  @Test
  void drainedDetectorIsAsFarAsItsLastSideAndANewOneMayStartBehind() {
    table.add(marker(0, 4, 900).setDrained(true).build());
    table.add(marker(5, 9, 700).build());
    assertThat(table.sealedBeforeMs()).isEqualTo(700);
    assertThat(table.isFlushed()).isFalse();

    table.add(marker(5, 9, 750).setDrained(true).build());
    assertThat(table.sealedBeforeMs()).isEqualTo(900);
    assertThat(table.isFlushed()).isTrue();

    table.add(marker(0, 19, 300).setKeyGroups(20).build());
    assertThat(table.sealedBeforeMs()).isEqualTo(300);
  }

  private static Marker.Builder marker(int first, int last, long sealedBeforeMs) {
    return Marker.newBuilder()
        .setFirstKeyGroup(first)
        .setLastKeyGroup(last)
        .setKeyGroups(10)
        .setSealedBeforeMs(sealedBeforeMs);
  }
}

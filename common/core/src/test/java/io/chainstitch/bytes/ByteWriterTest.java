package io.chainstitch.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ByteWriterTest {
  @Test
  void decimalsOfEveryLengthAreAsJavaPrintsThem() {
    ByteWriter out = new ByteWriter(0);
    StringBuilder expected = new StringBuilder();
    for (long power = 1; power > 0; power *= 10) {
      for (long value : new long[] {power - 1, power, power + 1, -power, Long.MAX_VALUE / power}) {
        out.writeDecimal(value).writeByte(',');
        expected.append(value).append(',');
      }
    }

    assertThat(new String(out.toByteArray(), UTF_8)).isEqualTo(expected.toString());
  }
}

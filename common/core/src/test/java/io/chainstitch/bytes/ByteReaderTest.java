package io.chainstitch.bytes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ByteReaderTest {
  @ParameterizedTest
  @ValueSource(ints = {0x3A, 0x372})
  void skipsARunOfFieldsOfAnyLengthAndStopsAtAnotherTag(int tag) {
    ByteWriter out = new ByteWriter();
    for (int length : new int[] {0, 1, 127, 128, 20_000, 3}) {
      out.writeVarLong(tag).writeBytes(new byte[length]);
    }
    int end = out.size();
    byte[] bytes = out.writeVarLong(tag + 0x80).writeString("other").toByteArray();

    for (int limit : new int[] {end, end + 1, bytes.length}) {
      ByteReader in = new ByteReader(bytes, 0, limit);
      in.skipAll(tag);
      assertThat(in.position()).isEqualTo(end);
    }
    for (int cut = 1; cut <= 4; cut++) {
      ByteReader in = new ByteReader(bytes, 0, end - cut);
      assertThatThrownBy(() -> in.skipAll(tag)).isInstanceOf(MalformedBytesException.class);
    }
  }
}

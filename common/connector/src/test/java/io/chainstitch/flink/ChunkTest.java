package io.chainstitch.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChunkTest {
  private static final SliceStore.ChunkFormat FORMAT = new SliceStore.ChunkFormat();

  /** These bytes are in users' savepoints. Add rows, and never change one. */
  @ParameterizedTest
  @CsvSource({
    "1, 01026162, ab, 1",
    "2, 0100026162, ab, 1",
    "2, 0116d804af7461673d76616c75653b0a00ffff3850616c75653b, tag=value;, 60"
  })
  void readsEveryStoredForm(int version, String hex, String text, int repeats) {
    Chunk chunk = FORMAT.read(new ByteReader(HexFormat.of().parseHex(hex)), version);

    assertThat(chunk.entries).isEqualTo(1);
    assertThat(textOf(chunk)).isEqualTo(text.repeat(repeats));
  }

  @Test
  void compressesWideEntriesAndNoOthers() {
    String text = "tag=value;".repeat(1_000);

    assertThat(stored(10, text)).hasSizeLessThan(text.length() / 10);
    assertThat(stored(100, text)).hasSizeGreaterThan(text.length());
    assertThat(textOf(FORMAT.read(new ByteReader(stored(10, text)), FORMAT.version())))
        .isEqualTo(text);
  }

  private static byte[] stored(int entries, String text) {
    ByteWriter out = new ByteWriter();
    byte[] bytes = text.getBytes(UTF_8);
    Chunk chunk =
        Chunk.of(entries, bytes.length, to -> ByteBuffer.wrap(to).put(bytes), new Spares());
    FORMAT.write(chunk, out);
    return out.toByteArray();
  }

  private static String textOf(Chunk chunk) {
    ByteReader in = chunk.contents();
    return new String(in.array(), in.position(), chunk.size, UTF_8);
  }
}

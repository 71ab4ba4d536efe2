package io.chainstitch.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SliceBufferTest {
  @Test
  void entriesOfAnySizeComeBackWholeAndInOrder() {
    Random random = new Random(1);
    SliceBuffer buffer = new SliceBuffer(new Spares());
    ByteWriter all = new ByteWriter();
    List<byte[]> added = new ArrayList<>();
    List<Chunk> chunks = new ArrayList<>();
    for (int i = 0; i < 500; i++) {
      byte[] entry = new byte[random.nextInt(i % 20 == 0 ? 10_000 : 100)];
      random.nextBytes(entry);
      added.add(entry);
      int from = all.size();
      all.writeBytes(entry);
      buffer.add(all.array(), from, all.size() - from);
      if (i == 499 || random.nextInt(30) == 0) {
        chunks.add(buffer.nextChunk());
      }
    }

    List<ByteReader> runs = new ArrayList<>();
    buffer.addRunsTo(runs);

    assertThat(entriesOf(runs)).containsExactlyElementsOf(added);
    assertThat(entriesOf(chunks.stream().map(Chunk::contents).toList()))
        .containsExactlyElementsOf(added);
    assertThat(chunks.stream().mapToInt(chunk -> chunk.entries).sum()).isEqualTo(500);
    assertThat(buffer.entries()).isEqualTo(500);
    assertThat(buffer.heapBytes()).isBetween(buffer.size(), 2 * buffer.size());
  }

  @Test
  void usesPagesAgainButNeverThoseThatWereRead() {
    Spares spares = new Spares();
    byte[] spare = spares.page();
    spares.keep(spare);
    filled(spares, 1).release();
    SliceBuffer read = filled(spares, 2);
    List<ByteReader> runs = new ArrayList<>();
    read.addRunsTo(runs);
    read.release();
    filled(spares, 3);

    assertThat(runs).anyMatch(run -> run.array() == spare);
    assertThat(entriesOf(runs)).hasSize(20).allMatch(entry -> entry[0] == 2);
  }

  private static SliceBuffer filled(Spares spares, int mark) {
    byte[] entry = new byte[4_000];
    entry[0] = (byte) mark;
    ByteWriter out = new ByteWriter().writeBytes(entry);
    SliceBuffer buffer = new SliceBuffer(spares);
    for (int i = 0; i < 20; i++) {
      buffer.add(out.array(), 0, out.size());
    }
    return buffer;
  }

  private static List<byte[]> entriesOf(List<ByteReader> runs) {
    List<byte[]> read = new ArrayList<>();
    for (ByteReader run : runs) {
      while (run.hasMore()) {
        read.add(run.readBytes());
      }
    }
    return read;
  }
}

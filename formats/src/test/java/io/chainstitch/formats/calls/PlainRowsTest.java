package io.chainstitch.formats.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.formats.Reading;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PlainRowsTest {
  private static final List<String> NAMES =
      List.of("id", "src_ip", "dst_ip", "start_at_ms", "latency_msec", "end_at_ms");
  private static final List<String> ODD_CELLS =
      List.of(
          "",
          "0",
          "007",
          "-1",
          "+5",
          "1.5",
          "1e3",
          " 7",
          "x ",
          "é",
          "?",
          "#",
          "\u007f",
          "\u00a0x",
          "\"q\"",
          "a\"b",
          "10.0.0.1:80",
          "x".repeat(127),
          "x".repeat(128),
          "x".repeat(257),
          "9".repeat(15),
          "9".repeat(16),
          "9".repeat(20));

  static IntStream seeds() {
    return IntStream.range(0, 24);
  }

  @Test
  void plainRowTakesTheShortCutAndOthersDoNot() {
    PlainRows rows = PlainRows.under(NAMES.stream().map(Field::named).toArray(Field[]::new));

    assertThat(rows.read("a,b,c,10,5,15", ',', 0)).hasToString("a b->c [10, 15]");
    for (String row : List.of("a,b,c,10,5", "a,b,c,10,5,15,", "")) {
      assertThat(rows.read(row, ',', 0)).as(row).isNull();
    }
  }

  @Test
  void undecodableIdIsRejected() throws IOException {
    byte[] file = (String.join(",", NAMES) + "\ncafé,b,c,10,5,15\n").getBytes(ISO_8859_1);

    Reading reading = Reading.of(new ByteArrayInputStream(file), UTF_8);

    assertThat(reading.rejects()).singleElement().asString().contains("--encoding");
  }

  /** A space before the first cell means nothing, and keeps a row from being plain. */
  @ParameterizedTest
  @MethodSource("seeds")
  void shortCutChangesNoOutcome(int seed) throws IOException {
    Random random = new Random(seed);
    String separator = List.of(",", ";", "\t", "|").get(seed % 4);
    List<Integer> columns = new ArrayList<>(List.of(0, 1, 2, 3, 4, 5));
    columns.remove(Integer.valueOf(4 + seed % 3));
    Collections.shuffle(columns, random);
    List<String> lines = new ArrayList<>();
    lines.add(String.join(separator, columns.stream().map(NAMES::get).toList()));
    for (int row = 0; row < 500; row++) {
      long startMs = 1_700_000_000_000L + random.nextInt(1_000);
      long latencyMs = random.nextInt(4) * random.nextInt(200);
      long endMs = startMs + latencyMs + random.nextInt(5) - 2;
      Object[] cells = {"c" + row, "10.0.0.1", "shop", startMs, latencyMs, endMs};
      if (random.nextBoolean()) {
        cells[random.nextInt(cells.length)] = ODD_CELLS.get(random.nextInt(ODD_CELLS.size()));
      }
      lines.add(String.join(separator, columns.stream().map(at -> "" + cells[at]).toList()));
    }

    Reading plain = Reading.of(String.join("\n", lines));

    assertThat(plain.calls()).hasSizeGreaterThan(100);
    assertThat(plain.rejects()).isNotEmpty();
    assertThat(plain).isEqualTo(Reading.of(String.join("\n ", lines)));
  }
}

package io.chainstitch.formats.calls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.call.CallValidator;
import io.chainstitch.formats.Reading;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CallsFuzzTest {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 4_000);
  private static final String HEADER = "id,src_ip,dst_ip,start_at_ms,latency_msec,end_at_ms\n";
  private static final String ROW = "a,10.0.0.1,::1,2024-05-01T12:00:00Z,\"1.5\",\n";
  private static final String OBJECT =
      "{\"id\":\"a\",\"src_ip\":\"x\",\"dst_ip\":\"y\",\"start_at_ms\":1e0,\"end_at_ms\":7,\"t\":[{}]}\n";
  private static final List<String> SPLINTERS =
      List.of(
          "\"",
          "\"\"",
          " \"",
          ",",
          ";",
          "\t",
          "\n",
          "\r",
          "{",
          "}",
          "[",
          "]",
          ":",
          "\\",
          "\\ud800",
          "e99999999999",
          "-",
          ".",
          "9".repeat(19),
          "\0",
          "é",
          "ï»¿",
          "ÿ",
          "null",
          "# ");

  @Test
  void anyBytesGiveValidCallsOrAnExplanation() {
    Random random = new Random(1);
    List<byte[]> files =
        List.of(
            (HEADER + ROW + ROW).getBytes(UTF_8),
            (HEADER + ROW).replace(',', ';').getBytes(UTF_16),
            (OBJECT + OBJECT).getBytes(UTF_8),
            ("[" + OBJECT + "," + OBJECT + "]").getBytes(UTF_8));
    int calls = 0;
    for (int round = 0; round < ROUNDS; round++) {
      String file = new String(files.get(round % files.size()), ISO_8859_1);
      try {
        for (Call call : Reading.of(damage(file, random).getBytes(ISO_8859_1)).calls()) {
          Reading.assertSurvivesAsAMessage(call);
          calls++;
        }
      } catch (IOException refusal) {
        assertThat(refusal).hasMessageMatching("(?s).*(header|column|--encoding).*");
      }
    }
    assertThat(calls).isGreaterThan(ROUNDS / 4);
  }

  @Test
  void damageToOneRowNeverReachesItsNeighbours() throws IOException {
    Random random = new Random(2);
    for (int round = 0; round < ROUNDS; round++) {
      String header = round % 2 == 0 ? HEADER : "";
      String good = round % 2 == 0 ? "a,x,y,1,1,2\n" : OBJECT;
      String bad = damage(good, random).replaceAll("[\r\n]", "");
      String file =
          header + good.replaceFirst("a", "first") + bad + "\n" + good.replaceFirst("a", "last");

      assertThat(Reading.of(file).ids()).as(file).startsWith("first").endsWith("last");
    }
  }

  @Test
  void theShortCutForPlainMessagesAgreesWithTheDecoder() throws IOException {
    Random random = new Random(3);
    long startMs = 1_714_564_800_000L;
    String plain = new String(Call.of("id", "10.0.0.1", "db", startMs, 200).toBytes(), ISO_8859_1);
    int taken = 0;
    for (int round = 0; round < 5 * ROUNDS; round++) {
      byte[] message = damage(plain, random).getBytes(ISO_8859_1);
      Call call = CallValidator.ifPlain(message, startMs);
      if (call != null) {
        taken++;
        assertThat(Reading.of(message).calls()).map(Call::toBytes).containsExactly(call.toBytes());
      }
    }
    assertThat(taken).isBetween(ROUNDS / 100, ROUNDS);
    byte[] paddedNumber = plain.replace("\u00C8\u0001", "\u00C8\u0081\0").getBytes(ISO_8859_1);
    assertThat(CallValidator.ifPlain(paddedNumber, startMs)).isNull();
    assertThat(CallValidator.ifPlain(plain.getBytes(ISO_8859_1), 0)).as("in the future").isNull();
  }

  private static String damage(String text, Random random) {
    StringBuilder damaged = new StringBuilder(text);
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      int at = random.nextInt(damaged.length() + 1);
      String splinter =
          random.nextInt(4) == 0
              ? String.valueOf((char) random.nextInt(256))
              : SPLINTERS.get(random.nextInt(SPLINTERS.size()));
      damaged.replace(at, at + random.nextInt(3), splinter);
    }
    return damaged.toString();
  }
}

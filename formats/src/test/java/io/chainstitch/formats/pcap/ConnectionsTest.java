package io.chainstitch.formats.pcap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.oracle.Programs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pairing, on packets that tshark has already decoded. */
class ConnectionsTest {
  private static final List<String> SPLINTERS =
      List.of("", "0", "1", "-1", "0x01", "99999999999", "\u001f", "a\u001fb", ".");

  private final List<String> calls = new ArrayList<>();
  private final Connections connections =
      new Connections(
          (call, endUs) ->
              calls.add(
                  "%s %s %d..%d"
                      .formatted(
                          call.operation,
                          call.status,
                          call.startUs / 1_000_000,
                          endUs / 1_000_000)),
          note -> {});
  private final long[] sent = new long[2];

  @Test
  void redisClientsNeedNotWaitAndValuesMayLieAcrossPackets() throws IOException {
    client(1, "*2\r\n$3\r\nget\r\n$1\r\na\r\n*2\r\n$7\r\nHGE");
    client(2, "TALL\r\n$1\r\nb\r\n");
    client(3, "*1\r\n$4\r\nEXEC\r\n");
    server(4, "$5\r\n\r\n+\r\n\r\n>1\r\n+push\r\n%1\r\n+k\r");
    server(5, "\n*2\r\n$-1\r\n:1\r\n");
    server(6, "-EXECABORT no\r\n");
    connections.finish();

    assertThat(calls).containsExactly("GET OK 1..4", "HGETALL OK 1..5", "EXEC EXECABORT 3..6");
  }

  @Test
  void aRequestThatHangsHasFailedOnceItHasWaitedLong() throws IOException {
    server(1, "+OK\r\n");
    client(2, "*1\r\n$4\r\nPING\r\n");
    client(20, "*1\r\n$4\r\nECHO\r\n");
    connections.finish();

    assertThat(calls).containsExactly("PING no reply 2..20");
  }

  @Test
  void aClientThatGivesUpEndsItsCallThen() throws IOException {
    client(1, "Q\0\0\0\025/* app */ select\0");
    send(2, true, Dissection.FIN, "");
    send(9, false, Dissection.RST, "");

    assertThat(calls).containsExactly("SELECT no reply 1..2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "http2", "pgsql", "mysql", "redis", "mongo", "cql"})
  void anyDamageLeavesCallsThatEndAfterTheyStart(String name) throws IOException {
    List<Dissection> good = new ArrayList<>();
    try (Tshark tshark =
        new Tshark(
            Programs.find("tshark").toString(),
            Set.of(),
            new ByteArrayInputStream(Capture.named(name).snapped(2_000).bytes()))) {
      tshark.read(good::add, () -> {});
    }
    Random random = new Random(1);
    List<Long> lengthsUs = new ArrayList<>();
    for (int round = 0; round < 300; round++) {
      Connections fuzzed =
          new Connections((call, endUs) -> lengthsUs.add(endUs - call.startUs), note -> {});
      for (Dissection packet : good) {
        Dissection damaged =
            random.nextInt(5) == 0 ? Dissection.of(damage(packet, random)) : packet;
        if (damaged != null && random.nextInt(30) > 0) {
          fuzzed.read(damaged);
        }
      }
      fuzzed.pause();
    }

    assertThat(lengthsUs).isNotEmpty().allMatch(length -> length >= 0);
  }

  private static String damage(Dissection packet, Random random) {
    Map<TsharkField, String> cells = new EnumMap<>(TsharkField.class);
    for (TsharkField column : TsharkField.values()) {
      cells.put(column, String.join("" + Dissection.BETWEEN_VALUES, packet.all(column)));
    }
    StringBuilder hex = new StringBuilder(packet.last(TsharkField.PAYLOAD));
    if (random.nextBoolean() && !hex.isEmpty()) {
      hex.setCharAt(
          random.nextInt(Math.min(24, hex.length())),
          "0123456789abcdef".charAt(random.nextInt(16)));
      cells.put(
          TsharkField.PAYLOAD,
          hex.substring(0, random.nextBoolean() ? hex.length() : random.nextInt(hex.length())));
    } else {
      cells.put(
          TsharkField.values()[random.nextInt(cells.size())],
          SPLINTERS.get(random.nextInt(SPLINTERS.size())));
    }
    return line(cells);
  }

  private void client(int second, String data) {
    send(second, true, 0, data);
  }

  private void server(int second, String data) {
    send(second, false, 0, data);
  }

  private void send(int second, boolean isFromClient, int flags, String data) {
    int side = isFromClient ? 0 : 1;
    Map<TsharkField, String> cells = new EnumMap<>(TsharkField.class);
    cells.put(TsharkField.TIME, second + ".000000000");
    cells.put(TsharkField.SRC_PORT, isFromClient ? "50000" : "7000");
    cells.put(TsharkField.DST_PORT, isFromClient ? "7000" : "50000");
    cells.put(TsharkField.FLAGS, "" + flags);
    cells.put(TsharkField.SEQUENCE, "" + sent[side]);
    cells.put(TsharkField.LENGTH, "" + data.length());
    cells.put(TsharkField.PAYLOAD, HexFormat.of().formatHex(data.getBytes(ISO_8859_1)));
    sent[side] += data.length();
    connections.read(Objects.requireNonNull(Dissection.of(line(cells))));
  }

  private static String line(Map<TsharkField, String> cells) {
    return Arrays.stream(TsharkField.values())
        .map(column -> cells.getOrDefault(column, ""))
        .collect(Collectors.joining("\t"));
  }
}

package io.chainstitch.wire.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import io.chainstitch.oracle.Programs;
import io.chainstitch.wire.Capture;
import io.chainstitch.wire.Capture.Frame;
import io.chainstitch.wire.Heard;
import io.chainstitch.wire.Recording;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same two calls, in IPv4 and IPv6, in every wrapping. */
class PacketsTest {
  private static final String MACS = "020000000001020000000002";
  private static final Capture PLAIN = plain();
  private static final List<String> CALLS = Heard.of(PLAIN).fingerprints();

  @TempDir private Path directory;

  private record Wrapping(String name, int linkType, UnaryOperator<byte[]> wrap) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Wrapping> wrappings() {
    return Stream.of(
        new Wrapping("QinQ", 1, frame -> join(MACS + "88a8000181000002", from(frame, 12))),
        new Wrapping("padding", 1, frame -> Arrays.copyOf(frame, frame.length + 6)),
        new Wrapping("MPLS", 1, frame -> join(MACS + "88470001004000020140", from(frame, 14))),
        new Wrapping("raw", 101, frame -> from(frame, 14)),
        new Wrapping(
            "BSD", 0, frame -> join(frame[12] == 8 ? "02000000" : "1e000000", from(frame, 14))),
        new Wrapping("cooked", 113, frame -> join("0000000100060200000000010000", from(frame, 12))),
        new Wrapping(
            "cooked 2",
            276,
            frame ->
                Bytes.concat(
                    Arrays.copyOfRange(frame, 12, 14),
                    join("000000000002000100060200000000010000", from(frame, 14)))),
        new Wrapping("NFLOG", 239, PacketsTest::nflog),
        new Wrapping("VXLAN", 1, frame -> udp(4_789, join("0800000000138900", frame))),
        new Wrapping("Flannel", 1, frame -> udp(8_472, join("0800000000000100", frame))),
        new Wrapping("Geneve", 1, frame -> udp(6_081, join("010065580000010001020300", frame))),
        new Wrapping("GRE", 1, frame -> ip(47, 0, 0, join("2000655800000007", frame))),
        new Wrapping(
            "ERSPAN", 1, frame -> ip(47, 0, 0, join("100088be000000011000000100000000", frame))),
        new Wrapping("IP in IP", 1, frame -> ip(frame[12] == 8 ? 4 : 41, 0, 0, from(frame, 14))));
  }

  @ParameterizedTest
  @MethodSource("wrappings")
  void aWrappingChangesNoCall(Wrapping wrapping) {
    Capture wrapped = PLAIN.map(wrapping.linkType, wrapping.wrap);

    assertThat(Heard.of(wrapped).fingerprints()).hasSize(2).isEqualTo(CALLS);
    for (int seed = 0; seed < 40; seed++) {
      Capture damaged = wrapped.fuzzed(new Random(seed)).snapped(20 + 3 * seed);
      assertThat(Heard.of(damaged).calls()).hasSizeLessThan(6);
    }
  }

  /** So the wrappings above are not just what this reader happens to expect. */
  @Test
  void tsharkFindsTheRequestsInEachWrappingToo() throws Exception {
    List<Object> command = new ArrayList<>(List.of("-a", "-w", directory.resolve("all")));
    for (Wrapping wrapping : wrappings().toList()) {
      command.add(
          Files.write(
              directory.resolve(wrapping.name),
              PLAIN.map(wrapping.linkType, wrapping.wrap).bytes()));
    }
    Programs.run("mergecap", command.toArray());

    assertThat(
            Programs.run(
                    "tshark",
                    "-n",
                    "-dudp.port==8472,vxlan",
                    "-r",
                    directory.resolve("all"),
                    "-Y",
                    "tcp.dstport==80 && tcp.payload[0:3]==47:45:54")
                .lines())
        .hasSize(2 * (int) wrappings().count());
  }

  @Test
  void fragmentsAreJoinedInAnyOrderAlsoAroundATunnel() {
    List<Frame> frames = new ArrayList<>();
    for (Frame frame : PLAIN.frames()) {
      byte[] datagram = from(udp(4_789, join("0800000000138900", frame.bytes())), 34);
      for (int at = (datagram.length - 1) / 24 * 24; at >= 0; at -= 24) {
        int end = Math.min(at + 24, datagram.length);
        int place = at / 8 | (end < datagram.length ? 0x2000 : 0);
        frames.add(
            new Frame(
                frame.timeUs(),
                ip(
                    17,
                    (int) frame.timeUs() / 1_000,
                    place,
                    Arrays.copyOfRange(datagram, at, end))));
      }
    }

    assertThat(Heard.of(new Capture(1, frames)).fingerprints()).isEqualTo(CALLS);
  }

  @Test
  void soAreThoseOfIpv6() {
    List<Frame> frames = new ArrayList<>();
    for (Frame frame : PLAIN.frames()) {
      byte[] bytes = frame.bytes();
      for (int at = 54; bytes[12] != 8 && at < bytes.length; at += 16) {
        int end = Math.min(at + 16, bytes.length);
        ByteBuffer out = ByteBuffer.allocate(62 + end - at).put(bytes, 0, 54);
        out.putChar(18, (char) (8 + end - at)).put(20, (byte) 44);
        out.putInt(6 << 24 | at - 54 | (end < bytes.length ? 1 : 0)).putInt((int) frame.timeUs());
        frames.add(new Frame(frame.timeUs(), out.put(bytes, at, end - at).array()));
      }
    }

    assertThat(Heard.of(new Capture(1, frames)).fingerprints()).containsExactly(CALLS.get(1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"nsecpcap", "pcapng"})
  void readsWhatEditcapWritesAndSurvivesItsDamage(String format) throws Exception {
    Programs.run(
        "editcap",
        "-F",
        format,
        Files.write(directory.resolve("in"), PLAIN.bytes()),
        directory.resolve("out"));
    byte[] file = Files.readAllBytes(directory.resolve("out"));

    assertThat(Heard.of(file).fingerprints()).isEqualTo(CALLS);
    Random random = new Random(1);
    int broken = 0;
    for (int round = 0; round < 500; round++) {
      byte[] damaged = file.clone();
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      try {
        broken +=
            Heard.of(damaged).notes().stream().anyMatch(note -> note.startsWith("packet ")) ? 1 : 0;
      } catch (UncheckedIOException refusal) {
        assertThat(refusal).hasMessageMatching(".*(not a pcap|link type).*");
      }
    }
    assertThat(broken).isPositive();
  }

  @Test
  void capturesMayFollowOneAnotherInOneStream() {
    int half = PLAIN.indexOf("GET /four") + 1;
    byte[] rest = PLAIN.from(half).map(101, frame -> from(frame, 14)).bytes();

    assertThat(Heard.of(Bytes.concat(PLAIN.part(0, half).bytes(), rest)).fingerprints())
        .isEqualTo(CALLS);
  }

  @Test
  void saysWhatIsWrongWithAFile() {
    byte[] file = PLAIN.bytes();
    Heard cut = Heard.of(Arrays.copyOf(file, file.length - 3));

    assertThat(cut.fingerprints()).containsExactly(CALLS.get(0));
    assertThat(cut.notes())
        .contains("packet 10: the capture is cut short in the middle of a packet");
    assertThatThrownBy(() -> Heard.of(PLAIN.map(127, frame -> frame)))
        .hasMessageContaining("link type, 127");
  }

  private static Capture plain() {
    Recording recording = new Recording();
    recording.connect(80).send("GET /four HTTP/1.1\r\n\r\n").reply("HTTP/1.1 204 X\r\n\r\n");
    recording
        .connect("2001:db8::1", "2001:db8::2", 80)
        .send("GET /six HTTP/1.1\r\n\r\n")
        .reply("HTTP/1.1 304 X\r\n\r\n");
    return recording.capture();
  }

  private static byte[] nflog(byte[] frame) {
    ByteBuffer header = ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN);
    header.putChar((char) (frame.length - 10)).putChar((char) 9);
    byte[] family =
        HexFormat.of().parseHex((frame[12] == 8 ? "02" : "0a") + "00000005000a0000000000");
    return Bytes.concat(
        family, header.array(), from(frame, 14), new byte[-(frame.length - 14) & 3]);
  }

  private static byte[] udp(int port, byte[] payload) {
    ByteBuffer header =
        ByteBuffer.allocate(8).putInt(50_000 << 16 | port).putInt(8 + payload.length << 16);
    return ip(17, 0, 0, Bytes.concat(header.array(), payload));
  }

  private static byte[] ip(int protocol, int id, int place, byte[] payload) {
    String header = "4500%04x%04x%04x40%02x0000c0000201c0000202";
    return join(
        MACS + "0800" + header.formatted(20 + payload.length, id & 0xFFFF, place, protocol),
        payload);
  }

  private static byte[] join(String hex, byte[] rest) {
    return Bytes.concat(HexFormat.of().parseHex(hex), rest);
  }

  private static byte[] from(byte[] frame, int offset) {
    return Arrays.copyOfRange(frame, offset, frame.length);
  }
}

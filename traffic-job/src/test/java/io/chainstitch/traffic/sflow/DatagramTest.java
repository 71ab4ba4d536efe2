package io.chainstitch.traffic.sflow;

import static io.chainstitch.oracle.Sflow.ints;
import static io.chainstitch.oracle.Sflow.join;
import static io.chainstitch.oracle.Sflow.tagged;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.oracle.Programs;
import io.chainstitch.oracle.Sflow;
import io.chainstitch.oracle.Sflow.Flow;
import io.chainstitch.oracle.Sflow.Form;
import io.chainstitch.oracle.TrafficOracle;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatagramTest {
  private static final Path EXAMPLE = Path.of("../examples/sflow.pcap");
  private static final Flow FLOW =
      new Flow("10.0.0.1", "10.0.1.1", 80, 9_000, Sflow.NO_VNI, 100, 4, 3, 4);
  private static final byte[] GOOD = Sflow.sample(FLOW, Form.VLAN, false);
  private static final String READ = "10.0.0.1 10.0.1.1 400";

  @TempDir private Path directory;

  @Test
  void aBadSampleCostsOnlyItselfAndUnknownOnesAreSkipped() {
    byte[] arp =
        tagged(
            1,
            join(
                ints(1, 3, 4, 0, 0, 3, 4, 1), tagged(1, ints(1, 60, 4, 16, 0, 0, 0, 0x0806_0001))));
    byte[] ofAVendor = tagged(4_413 << 12 | 1, new byte[5]);
    byte[] bad = tagged(1, ints(1, 3, 4, 0, 0, 3, 4, 1, 1, 999));

    assertThat(read(Sflow.datagram("192.0.2.1", 1, List.of(GOOD, bad, ofAVendor, arp, GOOD))))
        .containsExactly(READ, "unreadable", "not IP", READ);
  }

  @Test
  void aDatagramThatIsCutShortKeepsItsWholeSamples() {
    byte[] whole = Sflow.datagram("192.0.2.1", 1, List.of(GOOD, GOOD, GOOD));
    byte[] cut = Arrays.copyOf(whole, whole.length - GOOD.length - 9);

    assertThat(read(cut)).containsExactly(READ, "unreadable");
    assertThat(new Datagram(cut).cut()).isEqualTo("it ends inside sample 2 of 3");
    assertThat(new Datagram(whole).cut()).isNull();
    assertThatThrownBy(() -> new Datagram(ints(4, 1, 0, 0, 0, 0, 0)))
        .hasMessageContaining("version 5");
  }

  @Test
  void aDroppedPacketsReasonIsNoInterface() {
    Flow dropped = new Flow("10.0.0.1", "10.0.1.1", 80, 80, Sflow.NO_VNI, 100, 4, 7, 0x4000_0003);
    List<Sample> samples = new ArrayList<>();
    new Datagram(
            Sflow.datagram("192.0.2.1", 1, List.of(Sflow.sample(dropped, Form.ETHERNET, false))))
        .readSamples(samples::add, () -> {});

    assertThat(samples.get(0).passed(7)).isTrue();
    assertThat(samples.get(0).passed(3)).isFalse();
  }

  @Test
  void aSwitchThatEndsTheTunnelNamesItsNetworkInARecordOfItsOwn() {
    byte[] ingress = tagged(1_030, ints(5_001));
    byte[] egress = tagged(1_029, ints(5_002));

    assertThat(vnis(ingress)).containsExactly(5_001, 5_001);
    assertThat(vnis(egress)).containsExactly(5_002, 5_002);
    assertThat(vnis(egress, ingress)).containsExactly(5_001, 5_002);
    assertThat(vnis(tagged(1_029, ints(0)), tagged(1_030, ints()))).containsOnly(Sflow.NO_VNI);
  }

  @Test
  void gapsAreCountedForEachAgentThroughReorderingRestartsAndWrapping() {
    Sequences sequences = new Sequences();
    for (int number : new int[] {500, 501, 505, 503, 503, 1, 2}) {
      sequences.add(new Datagram(Sflow.datagram("192.0.2.1", number, List.of())));
    }
    for (int number : new int[] {-2, -1, 0, 11}) {
      sequences.add(new Datagram(Sflow.datagram("192.0.2.2", number, List.of())));
    }

    assertThat(sequences.missing()).isEqualTo(2 + 10);
  }

  /** The example was sent by pmacct's agent. */
  @Test
  void aRealAgentsSamplesAreReadAsTsharkReadsThemFromEveryKindOfFile() throws Exception {
    List<String> expected = new ArrayList<>();
    String pdml = Programs.run("tshark", "-n", "-r", EXAMPLE, "-T", "pdml");
    for (String packet : pdml.split("</packet>")) {
      // tshark shows what is inside VXLAN after all of the datagram's samples.
      Iterator<String> parts = List.of(packet.split("<proto name=\"vxlan\"")).iterator();
      String[] samples = parts.next().split("name=\"sflow.flow_sample.sampling_rate\"");
      for (String sample : List.of(samples).subList(1, samples.length)) {
        long rate = Long.parseLong(sample.replaceFirst("(?s).*? show=\"(\\d+)\".*", "$1"));
        long bytes = rate * Long.parseLong(last(sample, "sflow_245.header.frame_length"));
        String ip = sample.contains("Destination Port: 4789") ? parts.next() : sample;
        expected.add(last(ip, "ip(?:v6)?.src") + " " + last(ip, "ip(?:v6)?.dst") + " " + bytes);
      }
    }

    assertThat(expected).hasSizeGreaterThan(100);
    for (String format : List.of("pcap", "nsecpcap", "pcapng")) {
      Path copy = directory.resolve(format);
      Programs.run("editcap", "-F", format, EXAMPLE, copy);
      List<String> read = new ArrayList<>();
      List<Long> timesMs = new ArrayList<>();
      new Capture(
              Files.newInputStream(copy),
              (bytes, packet, timeMs) -> {
                read.addAll(read(bytes));
                timesMs.add(timeMs);
              })
          .read();

      assertThat(read).isEqualTo(expected);
      assertThat(
              pdml.replaceFirst(
                  "(?s).*?name=\"frame.time_epoch\".*? show=\"(\\d+)\\.(\\d{3}).*", "$1$2"))
          .isEqualTo(timesMs.get(0).toString());
    }
  }

  @Test
  void damagedBytesAreRefusedAndNeverCrash() throws Exception {
    Random random = new Random(1);
    TrafficOracle traffic = new TrafficOracle(1);
    Path pcap =
        Files.write(
            directory.resolve("seed"),
            Sflow.capture(0, IntStream.range(0, 3).mapToObj(traffic::datagram).toList()));
    Programs.run("editcap", "-F", "pcapng", pcap, directory.resolve("seed.ng"));
    List<byte[]> seeds =
        List.of(Files.readAllBytes(pcap), Files.readAllBytes(directory.resolve("seed.ng")));
    List<String> outcomes = new ArrayList<>();
    for (int round = 0; round < 10_000; round++) {
      byte[] bytes = seeds.get(round % 2).clone();
      for (int left = 1 + random.nextInt(12); left > 0; left--) {
        bytes[random.nextInt(bytes.length)] =
            (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(3) - 1);
      }
      try {
        new Capture(
                new ByteArrayInputStream(bytes),
                (datagram, packet, timeMs) -> outcomes.addAll(read(datagram)))
            .read();
      } catch (IOException | MalformedBytesException e) {
        outcomes.add("refused");
      }
    }

    assertThat(outcomes).contains("refused", "unreadable", "not IP");
  }

  private static List<String> read(byte[] datagram) {
    List<String> read = new ArrayList<>();
    new Datagram(datagram)
        .readSamples(
            sample ->
                read.add(
                    sample.packet() == null
                        ? "not IP"
                        : sample.packet().src + " " + sample.packet().dst + " " + sample.bytes()),
            () -> read.add("unreadable"));
    return read;
  }

  /** At the source and at the destination of a bare packet that has these records too. */
  private static List<Integer> vnis(byte[]... records) {
    byte[] packet = tagged(3, ints(100, 6, 0x0A000001, 0x0A000101, 80, 9_000, 0, 0));
    byte[] sample =
        tagged(1, join(ints(1, 3, 4, 0, 0, 3, 4, 1 + records.length), join(records), packet));
    List<Sample> samples = new ArrayList<>();
    new Datagram(Sflow.datagram("192.0.2.1", 1, List.of(sample)))
        .readSamples(samples::add, () -> {});
    SampledPacket read = samples.get(0).packet();
    return List.of(read.vniAt(read.src), read.vniAt(read.dst));
  }

  /** The innermost of a field. */
  private static String last(String pdml, String name) {
    return pdml.replaceFirst("(?s).*name=\"" + name + "\"[^>]* show=\"([^\"]*)\".*", "$1");
  }
}

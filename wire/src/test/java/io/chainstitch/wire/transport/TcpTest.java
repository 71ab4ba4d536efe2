package io.chainstitch.wire.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.wire.Capture;
import io.chainstitch.wire.Capture.Frame;
import io.chainstitch.wire.Heard;
import io.chainstitch.wire.Heard.Call;
import io.chainstitch.wire.Recording;
import io.chainstitch.wire.Recording.Link;
import io.chainstitch.wire.transport.Counts.Count;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Request N asks for /N and gets the status 200 + N, so a shifted pairing shows. */
class TcpTest {
  private final Recording recording = new Recording();

  @Test
  void aPacketThatTheNetworkLostIsWaitedForAndEndsItsCallWhenItComes() {
    Link link = recording.connect(80).send(request(1));
    link.reply("HTTP/1.1 201 X\r\n").reply("Content-Length: 0\r\n\r\n");
    Capture capture = recording.capture();
    Frame lost = capture.frames().remove(capture.indexOf("201 X"));
    capture.frames().add(new Frame(lost.timeUs() + 3_000_000, lost.bytes()));

    assertThat(Heard.of(capture).calls())
        .extracting(call -> call.outcome() + " " + (call.exchange().endUs() - lost.timeUs()))
        .containsExactly("GET /1 201 3000000");
  }

  @Test
  void aGapInABodyOfKnownLengthCostsNothing() {
    Link link = recording.connect(80).send(request(1));
    link.reply("HTTP/1.1 201 X\r\nContent-Length: 6\r\n\r\nab").dropped().reply("cd").reply("ef");
    link.send("PUT /2 HTTP/1.1\r\nContent-Length: 2\r\n\r\n").dropped().send("ab").reply(reply(2));
    link.send(request(3))
        .reply("HTTP/1.1 203 X\r\nContent-Length: 2\r\n\r\n")
        .dropped()
        .reply("ab");
    link.send(request(4)).reply(reply(4));
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes())
        .containsExactly("GET /1 201", "PUT /2 202", "GET /3 203", "GET /4 204");
    assertThat(heard.counts().get(Count.GAPS)).isEqualTo(3);
  }

  @Test
  void whereTheClientWaitsADroppedPacketCostsJustItsOwnCall() {
    int calls = 5;
    for (int dropped = 0; dropped < 1 << 2 * calls; dropped++) {
      Recording one = new Recording();
      Link link = one.connect(80);
      StringBuilder expected = new StringBuilder();
      for (int call = 0; call < calls; call++) {
        int lacks = dropped >> 2 * call & 3;
        ((lacks & 1) == 0 ? link : link.dropped()).send(request(call));
        ((lacks & 2) == 0 ? link : link.dropped()).reply(reply(call));
        expected.append(lacks == 0 ? "GET /" + call + " " + (200 + call) : "");
      }
      link.close();

      assertThat(String.join("", Heard.of(one).outcomes()))
          .as("dropping %s", Integer.toBinaryString(dropped))
          .isEqualTo(expected.toString());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void noLossOrLateStartShiftsThePairingOfPipelines(int mostAtOnce) {
    int found = 0;
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      Recording one = new Recording();
      Link link = one.connect(80);
      for (int call = 5; call < 90; ) {
        int end = call + 1 + random.nextInt(mostAtOnce);
        for (int asked = call; asked < end; asked++) {
          link.send(request(asked));
        }
        while (call < end) {
          link.reply(reply(call++));
        }
      }
      Capture capture = one.capture().from(seed % 2 * random.nextInt(20)).dropping(25, random);
      List<String> outcomes = Heard.of(capture).outcomes();

      assertThat(outcomes)
          .as("seed %d", seed)
          .allMatch(text -> text.matches("GET /0?(\\d+) 20?\\1"));
      found += outcomes.size();
    }
    assertThat(found).isGreaterThan(200 * 60);
  }

  @Test
  void aRefusedConnectionIsAFailedCallOnceHoweverOftenItIsCaptured() {
    recording.older(81).syn().serverResets();

    assertThat(Heard.of(recording.capture().doubled()).fingerprints())
        .containsExactly("1714564800001000-40000 tcp refused failed 1714564800002000");
  }

  @Test
  void soIsOneThatIcmpRefuses() {
    recording.older(81).syn();
    Capture capture = recording.capture();
    byte[] syn = capture.frames().get(0).bytes();
    byte[] icmp = Arrays.copyOf(syn, 14 + 20 + 8 + 28);
    icmp[17] = 20 + 8 + 28;
    icmp[23] = 1;
    icmp[34] = 3;
    icmp[35] = 3;
    System.arraycopy(syn, 14, icmp, 42, 28);
    capture.frames().add(new Frame(recording.nowUs() + 50, icmp));

    assertThat(Heard.of(capture).outcomes()).containsExactly("refused failed");
  }

  @Test
  void portsThatAreUsedAgainAreAnotherConnection() {
    recording.connect(80).send(request(1)).reply(reply(1)).close();
    recording.connect(80).send(request(2)).reply(reply(2));
    recording.connect(80).send(request(3)).reply(reply(3));
    Capture samePort =
        recording
            .capture()
            .map(
                Capture.ETHERNET,
                bytes -> {
                  bytes[bytes[35] == 80 ? 37 : 35] = 0;
                  return bytes;
                });
    List<Call> calls = Heard.of(samePort).calls();

    assertThat(calls)
        .extracting(Call::outcome)
        .containsExactly("GET /1 201", "GET /2 202", "GET /3 203");
    assertThat(calls).extracting(call -> call.ends().connection).doesNotHaveDuplicates();
  }

  @Test
  void aRequestHasOneWireIdOnBothSidesOfANat() {
    recording.connect(80).send(request(1)).reply(reply(1)).send(request(2)).reply(reply(2));
    Capture translated =
        recording
            .capture()
            .map(
                Capture.ETHERNET,
                bytes -> {
                  byte[] copy = bytes.clone();
                  copy[27] = copy[31] = 9;
                  copy[34] ^= 1;
                  copy[36] ^= 1;
                  return copy;
                });

    assertThat(wireIds(translated))
        .isEqualTo(wireIds(recording.capture()))
        .hasSize(2)
        .doesNotHaveDuplicates();
  }

  @Test
  void datagramsThatDifferOnlyInTheirIdsHaveDifferentWireIds() {
    Link link = recording.udp(53);
    String question = "\0\1\0\0\0\0\0\0\4cart\4shop\0\0\1\0\1";
    for (int id = 0; id < 1_000; id++) {
      String number = "" + (char) (id >> 8) + (char) (id & 0xFF);
      link.send(number + "\1\0" + question).reply(number + "\201\200" + question);
    }

    assertThat(wireIds(recording.capture())).hasSize(1_000).doesNotHaveDuplicates();
  }

  @Test
  void aBurstThatTookAReplyAndTheCloseAfterItMakesNoFailure() {
    Link busy = recording.connect(80);
    recording.connect(80).send(request(1));
    busy.send(request(2)).dropped().reply(reply(2)).send(request(3)).reply(reply(3));
    busy.pause(1_000).send(request(4)).reply(reply(4)).pause(1_000);
    recording.connect(80).send(request(5)).pause(20_000).clientCloses().pause(1);
    recording.connect(80).send(request(6)).pause(20_000);
    busy.close();
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes())
        .containsExactly(
            "GET /3 203", "GET /4 204", "GET /5 no reply failed", "GET /6 no reply failed");
    assertThat(heard.leftOut()).isEqualTo(2);
  }

  @Test
  void aResetShowsThatTheReplyBeforeItWasDropped() {
    recording.connect(80).send(request(1)).dropped().reply(reply(1)).serverResets();
    recording.connect(80).send(request(2)).serverResets();
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).containsExactly("GET /2 no reply failed");
    assertThat(heard.leftOut()).isOne();
  }

  @Test
  void aCaptureOfOneDirectionGivesNoFailuresAndSaysWhy() {
    recording
        .older(80)
        .send(request(1))
        .dropped()
        .reply(reply(1))
        .send(request(2))
        .pause(20_000)
        .clientCloses();
    Heard heard = Heard.of(recording);

    assertThat(heard.calls()).isEmpty();
    assertThat(heard.unread())
        .containsExactly(
            "38 bytes to and from 10.0.0.2:80 gave no calls: the capture holds only one direction of it");
  }

  @Test
  void packetsThatWereCutKeepTheirCallsWhereTheHeadersAreWhole() {
    recording
        .connect(80)
        .send(request(1))
        .reply("HTTP/1.1 201 X\r\nContent-Length: 900\r\n\r\n" + "a".repeat(900));
    Heard heard = Heard.of(recording.capture().snapped(128));

    assertThat(heard.outcomes()).containsExactly("GET /1 201");
    assertThat(heard.notes()).singleElement().asString().contains("-s 0");
  }

  private static List<Long> wireIds(Capture capture) {
    return Heard.of(capture).calls().stream().map(call -> call.exchange().wireId()).toList();
  }

  static String request(int number) {
    return "GET /" + number + " HTTP/1.1\r\n\r\n";
  }

  static String reply(int number) {
    return "HTTP/1.1 " + (200 + number) + " X\r\nContent-Length: 0\r\n\r\n";
  }
}

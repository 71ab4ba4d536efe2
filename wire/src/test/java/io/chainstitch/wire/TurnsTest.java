package io.chainstitch.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.wire.Recording.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Protocols that nobody knows. */
class TurnsTest {
  private static final String ASK = "\376\355 what is in cart 17?";
  private static final String ANSWER = "\376\356 two socks and a hat";

  private final Recording recording = new Recording();

  @Test
  void aTurnAndItsAnswerAreACallAndAGreetingOrAGoodbyeIsNot() {
    Link link = recording.connect(7_000).reply(ANSWER);
    List<String> expected = new ArrayList<>();
    for (int turn = 0; turn < 12; turn++) {
      long startUs = recording.nowUs() + 1_000;
      link.send(ASK).pause(turn == 3 ? 4_000 : 20).reply(ANSWER).pause(5).reply(ANSWER);
      expected.add(startUs + "-40000 tcp  " + recording.nowUs());
      link.pause(turn == 5 ? 9_000 : 50);
    }
    link.send(ASK).close();

    assertThat(Heard.of(recording).fingerprints()).isEqualTo(expected);
    assertThat(Heard.of(recording.capture().from(4).resent(new Random(1))).fingerprints())
        .isEqualTo(expected);
  }

  @Test
  void aTurnThatIsWaitedOnInVainHasFailed() {
    recording.connect(7_000).send(ASK).reply(ANSWER).send(ASK).pause(2_000).close();
    recording.connect(7_000).send(ASK).serverResets();

    assertThat(Heard.of(recording).outcomes())
        .containsExactly("", "no reply failed", "no reply failed");
  }

  @Test
  void aDroppedAnswerDoesNotJoinTwoTurns() {
    Link link = recording.connect(7_000).send(ASK).dropped().reply(ANSWER).pause(50).send(ASK);
    long startUs = recording.nowUs();
    link.reply(ANSWER).dropped().send(ASK).pause(50).reply(ANSWER).close();

    assertThat(Heard.of(recording).fingerprints())
        .containsExactly(startUs + "-40000 tcp  " + (startUs + 1_000));
  }

  @Test
  void nothingIsMadeUpWhereTheEndsDoNotTakeTurns() {
    Link stream = recording.connect(7_001);
    Link acknowledged = recording.connect(7_002);
    Link overlapping = recording.connect(7_003);
    Link pushed = recording.connect(7_004);
    for (int round = 0; round < 20; round++) {
      stream.send(ASK);
      acknowledged.send(ASK).pause(9).send(ASK).pause(9).send(ASK).pause(9).send(ASK).reply("\1");
      overlapping.send(ASK).pause(3).send(ASK).pause(9).reply(ANSWER).pause(3).reply(ANSWER);
      overlapping.send(ASK).reply(ANSWER);
      pushed.reply(ANSWER).pause(200);
    }
    stream.pause(5_000).close();
    recording.udp(443).send(ASK).reply(ANSWER);
    recording.udp("224.0.0.251", 5_353).send(ASK);
    recording
        .connect(22)
        .reply("SSH-2.0-x\r\n")
        .send("SSH-2.0-y\r\n")
        .reply(ANSWER)
        .send(ASK)
        .reply(ANSWER);
    Heard heard = Heard.of(recording);

    assertThat(heard.calls()).isEmpty();
    assertThat(heard.unread())
        .hasSize(6)
        .contains(
            "440 bytes to and from 10.0.0.2:7001 gave no calls: its protocol is unknown, and no request is answered",
            "2,640 bytes to and from 10.0.0.2:7003 gave no calls: its protocol is unknown, and its ends do not take turns");
  }

  @Test
  void whereThePortsDoNotTellTheClientSpeaksFirst() {
    recording.older(50_051).send(ASK).reply(ANSWER).pause(50).send(ASK).reply(ANSWER);

    assertThat(Heard.of(recording).calls())
        .extracting(call -> call.ends().serverPort)
        .containsExactly(50_051, 50_051);
  }

  @Test
  void theTailOfAKnownProtocolsMessageIsNoCall() {
    recording
        .older(80)
        .send(ASK)
        .reply(ANSWER)
        .send("GET / HTTP/1.1\r\n\r\n")
        .reply("HTTP/1.1 204\r\n\r\n");

    assertThat(Heard.of(recording).outcomes()).containsExactly("GET / 204");
  }
}

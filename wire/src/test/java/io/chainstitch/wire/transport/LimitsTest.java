package io.chainstitch.wire.transport;

import static io.chainstitch.wire.transport.TcpTest.reply;
import static io.chainstitch.wire.transport.TcpTest.request;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.wire.Capture;
import io.chainstitch.wire.Heard;
import io.chainstitch.wire.Recording;
import io.chainstitch.wire.Recording.Link;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.transport.Counts.Count;
import org.junit.jupiter.api.Test;

/** Past each limit the reader counts, says so, and reads on. */
class LimitsTest {
  private static final String BLOCK = "a".repeat(60_000);

  private final Recording recording = new Recording();

  @Test
  void tooManyConnections() {
    Link first = recording.connect(80).send(request(1));
    for (int i = 0; i < Connections.MAX_CONNECTIONS; i++) {
      recording.older("10.1.0." + i / 50_000, Recording.SERVER, 81).syn().pause(-1);
    }
    first.reply(reply(1)).send(request(2)).reply(reply(2));
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).containsExactly("GET /2 202");
    assertThat(heard.notes()).anyMatch(note -> note.startsWith("connections forgotten"));
  }

  @Test
  void tooManyBytesHeldByAllConnections() {
    for (int i = 0; i < 1_200; i++) {
      recording.connect(80).send("GET /" + BLOCK);
    }
    recording.connect(80).send(request(1)).reply(reply(1));
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).containsExactly("GET /1 201");
    assertThat(heard.counts().get(Count.CONNECTIONS_FORGOTTEN)).isBetween(80L, 400L);
  }

  @Test
  void tooManyBytesBehindAPacketThatNeverComes() {
    int blocks = Reassembly.MAX_HELD_BYTES / BLOCK.length() + 5;
    Link link = recording.connect(80).send(request(1));
    link.reply("HTTP/1.1 201 X\r\nContent-Length: " + (1 + blocks * BLOCK.length()) + "\r\n\r\n");
    link.dropped().reply("a");
    for (int i = 0; i < blocks; i++) {
      link.reply(BLOCK);
    }
    recording.connect(80).send(request(2)).reply(reply(2));
    Capture capture = recording.capture();

    assertThat(Heard.of(capture).inOrderOfWriting()).containsExactly("GET /1 201", "GET /2 202");
  }

  @Test
  void aLineWithNoEnd() {
    Link link = recording.connect(80).send(request(1)).reply(reply(1)).send("GET /");
    for (int i = 0; i < 6; i++) {
      link.send(BLOCK);
    }
    link.send(" HTTP/1.1\r\n\r\n").reply(reply(2)).send(request(3)).reply(reply(3));
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).containsExactly("GET /1 201", "GET /3 203");
    assertThat(heard.notes()).anyMatch(note -> note.contains("too long"));
  }

  @Test
  void tooManyOpenRequests() {
    Link link = recording.connect(80);
    int batches = Conversation.MAX_OPEN / 1_000 + 1;
    for (int i = 0; i < batches; i++) {
      link.send(request(i).repeat(1_000));
    }
    for (int i = 0; i < batches; i++) {
      link.reply(reply(i).repeat(1_000));
    }
    link.send(request(99)).reply(reply(99));
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).containsExactly("GET /99 299");
    assertThat(heard.leftOut()).isEqualTo(batches * 1_000);
  }
}

package io.chainstitch.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.primitives.Bytes;
import io.chainstitch.call.Ip;
import io.chainstitch.wire.Capture.Frame;
import io.chainstitch.wire.transport.Counts.Count;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class CaptureReaderTest {
  private static final String REQUEST = "GET / HTTP/1.1\r\n\r\n";
  private static final String REPLY = "HTTP/1.1 204 X\r\n\r\n";

  private final Recording recording = new Recording();

  /** A turn is known to be over only when nothing follows it. */
  @Test
  void callsAndCountsComeWhileThePipeIsOpenAndSilent() throws Exception {
    recording
        .connect(80)
        .send(REQUEST)
        .reply(REPLY)
        .send(REQUEST)
        .dropped()
        .reply(REPLY)
        .send(REQUEST);
    recording
        .connect(7_000)
        .send("\376\355 what is in cart 17?")
        .reply("\376\356 two socks and a hat");
    Heard heard = new Heard(null);
    Pipe pipe = Pipe.open();
    CompletableFuture<Heard> reading =
        CompletableFuture.supplyAsync(() -> heard.read(Channels.newInputStream(pipe.source())));

    try (OutputStream tcpdump = Channels.newOutputStream(pipe.sink())) {
      tcpdump.write(recording.capture().bytes());
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> heard.counts().get(Count.CALLS) == 2 && heard.leftOut() == 1);
      assertThat(heard.outcomes()).containsExactly("GET / 204", "");
    }
    assertThat(reading.get().calls()).hasSize(2);
  }

  @Test
  void loopbackIsTheAddressThatSendsWithoutForwarding() {
    recording.connect("127.0.0.1", "127.0.0.1", 80).send(REQUEST).reply(REPLY);
    recording.connect("10.9.0.1", "10.9.0.2", 80).send(REQUEST).reply(REPLY);
    recording.connect("10.0.0.1", "10.0.0.2", 80).send(REQUEST).reply(REPLY);
    List<Frame> frames = new ArrayList<>();
    for (Frame frame : recording.capture().frames()) {
      byte[] bytes = frame.bytes();
      boolean isForwarded = bytes[27] == 9;
      if (isForwarded) {
        frames.add(cooked(frame, false));
      }
      frames.add(cooked(frame, isForwarded || bytes[29] == 2));
    }

    assertThat(ends(new Capture(113, frames), "10.5.5.5"))
        .containsExactly("10.0.0.2 10.0.0.2", "10.9.0.1 10.9.0.2", "10.0.0.1 10.0.0.2");
  }

  @Test
  void whereTheCaptureDoesNotShowItTheUserSays() {
    recording.connect("::1", "::1", 80).send(REQUEST).reply(REPLY);
    recording.connect("127.0.0.1", "127.0.0.53", 80).send(REQUEST).reply(REPLY);

    assertThat(ends(recording.capture(), "10.5.5.5"))
        .containsExactly("10.5.5.5 10.5.5.5", "10.5.5.5 127.0.0.53");
    assertThat(ends(recording.capture(), "")).containsExactly("::1 ::1", "127.0.0.1 127.0.0.53");
  }

  private static List<String> ends(Capture capture, String local) {
    return new Heard(Ip.parse(local))
        .read(new ByteArrayInputStream(capture.bytes())).calls().stream()
            .map(call -> call.ends().client + " " + call.ends().server)
            .toList();
  }

  private static Frame cooked(Frame frame, boolean goesOut) {
    byte[] header = Arrays.copyOf(new byte[] {0, (byte) (goesOut ? 4 : 0), 0, 1}, 14);
    return new Frame(
        frame.timeUs(),
        Bytes.concat(header, Arrays.copyOfRange(frame.bytes(), 12, frame.bytes().length)));
  }
}

package io.chainstitch.wire.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.wire.Capture;
import io.chainstitch.wire.Heard;
import io.chainstitch.wire.Recording;
import io.chainstitch.wire.Recording.Link;
import io.chainstitch.wire.decode.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersEncoder;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersEncoder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The headers are compressed by Netty. */
class Http2Test {
  private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(4, 0, 0, "");
  private static final String MESSAGE = "\0\0\0\0\2\010\021";

  private final Recording recording = new Recording();
  private final Http2HeadersEncoder client = encoder();
  private final Http2HeadersEncoder server = encoder();
  private int stream = -1;

  @Test
  void followsATableThatKeepsEvicting() {
    Link link = recording.connect(7_000).send(PREFACE);
    Random random = new Random(1);
    List<String> expected = new ArrayList<>();
    for (int call = 0; call < 900; call++) {
      String method = "shop.Cart/M" + random.nextInt(40) + (char) (call % 60 + '@');
      grpc(link, method, call % 3, "x-noise", "" + call);
      expected.add(method + " " + call % 3 + (call % 3 == 2 ? " failed" : ""));
    }
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).isEqualTo(expected);
    assertThat(heard.calls()).allMatch(call -> call.requestHas("17") && call.replyHas("17"));
  }

  @Test
  void decodesEveryByteOfHuffmansCode() {
    StringBuilder all = new StringBuilder("0".repeat(2_000));
    IntStream.range(0, 256).forEach(unit -> all.append((char) unit));
    byte[] block = block(client, ":path", all.toString()).getBytes(ISO_8859_1);
    List<Header> headers = new ArrayList<>();

    assertThat(new Hpack(true).read(new Bytes().wrap(block, 0, block.length), headers)).isTrue();
    assertThat(block[1]).as("the mark of Huffman's code").isNegative();
    assertThat(headers.get(0).value.array()).isEqualTo(all.toString().getBytes(ISO_8859_1));
  }

  @Test
  void onAnOlderConnectionUnseenPathsStayApartAndNewOnesAreRead() {
    Link link = recording.connect(7_000).send(PREFACE);
    grpc(link, "a.A/One", 0, "traceparent", traceparent(1));
    grpc(link, "a.A/Two", 0, "traceparent", traceparent(2));
    int begin = recording.capture().frames().size();
    link.send(frame(6, 0, 0, "12345678")).reply(frame(6, 1, 0, "12345678")).pause(5_000);
    for (String method : List.of("One", "Two", "New", "One", "Two")) {
      grpc(
          link, "a.A/" + method, method.equals("New") ? 14 : 0, "traceparent", traceparent(stream));
    }
    Heard heard = Heard.of(recording.capture().from(begin));
    List<String> outcomes = heard.outcomes();

    assertThat(outcomes.get(2)).isEqualTo("a.A/New 14 failed");
    assertThat(outcomes.subList(0, 2))
        .doesNotHaveDuplicates()
        .allMatch(text -> text.matches("#[\\d.]+ 0"));
    assertThat(outcomes.subList(3, outcomes.size())).isEqualTo(outcomes.subList(0, 2));
    assertThat(heard.calls())
        .allMatch(call -> call.exchange().protocol().equals("grpc") && call.requestHas("17"))
        .allMatch(call -> call.exchange().traceId().length() == 32);
  }

  @Test
  void aDroppedRequestCostsOnlyItselfThoughItChangedTheTable() {
    Link link = recording.connect(7_000).send(PREFACE);
    List<String> expected = new ArrayList<>();
    for (int call = 1; call < 12; call++) {
      String method = "a.A/M" + call % 3;
      grpc(call == 6 ? link.dropped() : link, method, 0, "traceparent", traceparent(call));
      expected.add(method + " 0");
    }
    expected.remove(5);

    assertThat(Heard.of(recording).outcomes()).isEqualTo(expected);
  }

  @Test
  void theRequestThatAsksForAnUpgradeIsAnsweredAsTheFirstStream() {
    Link link = recording.connect(7_000).send("GET /up HTTP/1.1\r\nUpgrade: h2c\r\n\r\n");
    link.reply("HTTP/1.1 101 Go\r\nUpgrade: h2c\r\n\r\n" + frame(4, 0, 0, "")).send(PREFACE);
    link.reply(frame(1, 5, 1, block(server, ":status", "404")));
    stream = 1;
    grpc(link, "a.A/Next", 0);
    Capture capture = recording.capture();

    assertThat(Heard.of(capture).outcomes()).containsExactly("GET /up 404", "a.A/Next 0");
    assertThat(Heard.of(capture.scrambled(new Random(1))).fingerprints())
        .isEqualTo(Heard.of(capture).fingerprints());
  }

  private void grpc(Link link, String method, int status, String... more) {
    stream += 2;
    List<String> request = new ArrayList<>(List.of(":method", "POST", ":scheme", "http"));
    request.addAll(List.of(":path", "/" + method, ":authority", "shop"));
    request.addAll(List.of("content-type", "application/grpc", "te", "trailers"));
    request.addAll(List.of(more));
    link.send(
        frame(1, 4, stream, block(client, request.toArray(String[]::new)))
            + frame(0, 1, stream, MESSAGE));
    link.reply(
        frame(1, 4, stream, block(server, ":status", "200", "content-type", "application/grpc"))
            + frame(0, 0, stream, MESSAGE)
            + frame(1, 5, stream, block(server, "grpc-status", "" + status)));
  }

  private static String traceparent(int number) {
    return "00-%032x-b7ad6b7169203331-01".formatted(number);
  }

  private static Http2HeadersEncoder encoder() {
    return new DefaultHttp2HeadersEncoder(Http2HeadersEncoder.NEVER_SENSITIVE, true, 16, 0);
  }

  private static String block(Http2HeadersEncoder encoder, String... namesAndValues) {
    Http2Headers headers = new DefaultHttp2Headers(false);
    for (int at = 0; at < namesAndValues.length; at += 2) {
      headers.add(namesAndValues[at], namesAndValues[at + 1]);
    }
    ByteBuf out = Unpooled.buffer();
    try {
      encoder.encodeHeaders(1, headers, out);
    } catch (Http2Exception e) {
      throw new AssertionError(e);
    }
    return out.toString(ISO_8859_1);
  }

  private static String frame(int type, int flags, int stream, String payload) {
    ByteBuffer header = ByteBuffer.allocate(9).putInt(payload.length() << 8 | type);
    return new String(header.put((byte) flags).putInt(stream).array(), ISO_8859_1) + payload;
  }
}

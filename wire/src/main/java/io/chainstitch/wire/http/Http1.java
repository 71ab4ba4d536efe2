package io.chainstitch.wire.http;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Opaque;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.decode.Protocol.Match;
import org.jspecify.annotations.Nullable;

/** HTTP/1 answers in order. It is read line by line, and only the start of a body is looked at. */
public final class Http1 implements Decoder {
  public static final Protocol PROTOCOL =
      new Protocol() {
        @Override
        public String name() {
          return "http";
        }

        @Override
        public Match recognize(Flow in) {
          Match reply = StartLines.status(in);
          return reply != Match.NO ? reply : StartLines.request(in);
        }

        @Override
        public Decoder decoder(Conversation conversation) {
          return new Http1(conversation);
        }
      };

  private static final Protocol UPGRADED = new Opaque("http", "it was upgraded, as to a WebSocket");
  private static final int SWITCHING_PROTOCOLS = 101;

  /** A body that ends with its connection is skipped as if it had this length. */
  private static final long ENDLESS = Long.MAX_VALUE / 4;

  private enum Step {
    START_LINE,
    HEADERS,
    BODY,
    CHUNK_SIZE,
    CHUNK,
    CHUNK_END,
    TRAILERS,
    END
  }

  /** The methods whose replies are framed in their own way. */
  private enum Method {
    HEAD,
    CONNECT
  }

  /** Where one direction is in its message. */
  private static final class Message {
    Step step = Step.START_LINE;
    @Nullable Exchange exchange;
    int status;
    long length;
    boolean isChunked;
    boolean expectsContinue;
    boolean upgradesToHttp2;
    Body body = Body.UNKNOWN;

    /** So many unread bytes are known to hold no end of a line. */
    int searched;

    void begin(@Nullable Exchange of) {
      step = Step.HEADERS;
      exchange = of;
      length = -1;
      isChunked = false;
      expectsContinue = false;
      upgradesToHttp2 = false;
      body = Body.UNKNOWN;
    }
  }

  private final Conversation conversation;
  private final Message request = new Message();
  private final Message reply = new Message();
  private final Bytes line = new Bytes();
  private final Bytes value = new Bytes();

  /** The server's flow, while its reply lasts until it closes. */
  private @Nullable Flow endless;

  private Http1(Conversation conversation) {
    this.conversation = conversation;
  }

  @Override
  public void request(Flow in) {
    read(request, in);
    letGo();
  }

  @Override
  public void reply(Flow in) {
    read(reply, in);
    letGo();
  }

  @Override
  public boolean resumes(Flow in) {
    Match match = in.isFromClient() ? StartLines.request(in) : StartLines.status(in);
    // A line that goes on in the next packet must at least show its path.
    return match == Match.MORE
        ? in.startsTurn() && in.has(in.indexOf(' ', 0), " /")
        : match != Match.NO;
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    Message message = in.isFromClient() ? request : reply;
    message.step = Step.START_LINE;
    message.exchange = null;
    message.searched = 0;
  }

  @Override
  public void close(boolean hasClosed) {
    if (hasClosed && endless != null && reply.exchange != null) {
      reply.exchange.end(endless.readUs());
    }
  }

  private void read(Message message, Flow in) {
    while (!in.isSkipping() && !conversation.isHandedOver()) {
      if (message.step == Step.END) {
        end(message, in);
      } else if (message.step == Step.BODY || message.step == Step.CHUNK) {
        if (!skipBody(message, in)) {
          return;
        }
      } else if (!readLine(message, in)) {
        return;
      }
    }
  }

  /** An idle connection must not keep a buffer alive. */
  private void letGo() {
    line.forget();
    value.forget();
  }

  /** False if the line has not all come, or makes no sense. */
  private boolean readLine(Message message, Flow in) {
    int end = in.indexOf('\n', message.searched);
    if (end < 0) {
      message.searched = in.size();
      if (in.endsAtGap() && message == request && message.step == Step.START_LINE) {
        beginCutRequest(in);
      }
      return false;
    }
    message.searched = 0;
    line.wrap(in, 0, in.u8(end - 1) == '\r' ? end - 1 : end);
    boolean isValid = true;
    switch (message.step) {
      case HEADERS:
        isValid = line.isEmpty() ? endHeaders(message) : readHeader(message);
        break;
      case START_LINE:
        isValid = line.isEmpty() || (message == request ? beginRequest(in) : beginReply(in));
        break;
      case CHUNK_SIZE:
        message.length = number(line, 16);
        message.step = message.length == 0 ? Step.TRAILERS : Step.CHUNK;
        isValid = message.length >= 0;
        break;
      case CHUNK_END:
        message.step = Step.CHUNK_SIZE;
        isValid = line.isEmpty();
        break;
      default:
        message.step = line.isEmpty() ? Step.END : Step.TRAILERS;
    }
    if (!isValid) {
      conversation.losePlace(in);
    }
    in.skip(end + 1);
    return isValid;
  }

  private boolean beginRequest(Flow in) {
    int versionAt = StartLines.versionAt(line);
    if (versionAt > 0) {
      begin(in, versionAt);
    }
    return versionAt > 0;
  }

  /** A long query may be cut off where the path is whole. */
  private void beginCutRequest(Flow in) {
    line.wrap(in, 0, in.size());
    if (StartLines.request(in) == Match.MORE && line.indexOf('?', 0) > 0) {
      begin(in, line.indexOf('?', 0));
    }
  }

  private void begin(Flow in, int targetEnd) {
    Exchange exchange = conversation.begin(in);
    exchange.operation(
        StartLines.operation(line.text(0, Math.min(targetEnd, StartLines.MAX_KEPT_BYTES))));
    if (line.has(0, "HEAD ")) {
      exchange.attach(Method.HEAD);
    } else if (line.has(0, "CONNECT ")) {
      exchange.attach(Method.CONNECT);
    }
    request.begin(exchange);
  }

  private boolean beginReply(Flow in) {
    int status = StartLines.statusOf(line);
    Exchange exchange = conversation.answered(in);
    reply.begin(exchange);
    reply.status = status;
    if (exchange != null && (status >= 200 || status == SWITCHING_PROTOCOLS)) {
      StartLines.setStatus(exchange.replied(), status);
    }
    return status > 0;
  }

  /** The line is left as the header's name. */
  private boolean readHeader(Message message) {
    int colon = line.indexOf(':', 0);
    if (colon < 0) {
      return true;
    }
    int from = colon + 1;
    int to = line.size();
    while (from < to && line.u8(from) <= ' ') {
      from++;
    }
    while (to > from && line.u8(to - 1) <= ' ') {
      to--;
    }
    value.wrap(line, from, to - from);
    Bytes name = line.wrap(line, 0, colon);
    if (name.isIgnoringCase("content-length")) {
      message.length = number(value, 10);
    } else if (name.isIgnoringCase("content-type")) {
      message.body = message.body == Body.UNKNOWN ? Body.ofType(value) : message.body;
    } else if (name.isIgnoringCase("transfer-encoding")) {
      message.isChunked = value.hasIgnoringCase(value.size() - "chunked".length(), "chunked");
    } else if (name.isIgnoringCase("content-encoding")) {
      message.body = value.isIgnoringCase("identity") ? message.body : Body.OTHER;
    } else if (name.isIgnoringCase("expect")) {
      message.expectsContinue = true;
    } else if (name.isIgnoringCase("upgrade")) {
      message.upgradesToHttp2 = value.isIgnoringCase("h2c");
    } else if (message == request && message.exchange != null) {
      message.exchange.header(name, value);
    }
    return true;
  }

  private boolean endHeaders(Message message) {
    boolean hasNoBody =
        message == request
            ? message.length < 0 && !message.isChunked
            : message.status < 200
                || message.status == 204
                || message.status == 304
                || methodOf(message) == Method.HEAD
                || opensTunnel(message);
    if (hasNoBody || (message.length == 0 && !message.isChunked)) {
      message.step = Step.END;
    } else {
      message.step = Step.BODY;
    }
    return true;
  }

  /** False if it waits for the body's start. */
  private boolean skipBody(Message message, Flow in) {
    Exchange exchange = message.exchange;
    if (message.step == Step.BODY && mayLackBody(message)) {
      if (in.isEmpty()) {
        return false;
      } else if (PROTOCOL.recognize(in) == (message == request ? Match.CLIENT : Match.SERVER)) {
        message.step = Step.START_LINE;
        return true;
      }
    }
    if (message.step == Step.BODY && message.isChunked) {
      message.step = Step.CHUNK_SIZE;
      return true;
    }
    long length = message.length < 0 ? ENDLESS : message.length;
    if (exchange != null && message.body != Body.OTHER) {
      long wanted = length == ENDLESS ? 1 : Math.min(length, Body.KEPT_BYTES);
      if (in.size() < wanted && !in.endsAtGap() && !(in.isEmpty() && length == ENDLESS)) {
        return false;
      }
      Values values = message == request ? exchange.requestValues() : exchange.replyValues();
      message.body.addTo(values, value.wrap(in, 0, Math.min(length, Body.KEPT_BYTES)));
      message.body = Body.OTHER;
    }
    endless = length == ENDLESS ? in : null;
    message.step = message.step == Step.CHUNK ? Step.CHUNK_END : Step.END;
    in.skip(length);
    return true;
  }

  /** An upload that was refused beforehand is not sent. An unseen request may have been HEAD. */
  private boolean mayLackBody(Message message) {
    return message == request ? message.expectsContinue : message.exchange == null;
  }

  private void end(Message message, Flow in) {
    Exchange exchange = message.exchange;
    if (message == reply && message.status == SWITCHING_PROTOCOLS && message.upgradesToHttp2) {
      // The request that asked for it is answered as stream 1.
      if (exchange != null) {
        conversation.renumber(exchange.status("", false).protocol(Http2.PROTOCOL.name()), 1);
      }
      conversation.handOver(Http2.PROTOCOL);
    } else if (message == reply && (reply.status >= 200 || reply.status == SWITCHING_PROTOCOLS)) {
      if (exchange != null) {
        exchange.end(in.readUs());
      }
      if (message.status == SWITCHING_PROTOCOLS) {
        conversation.handOver(UPGRADED);
      } else if (opensTunnel(message)) {
        conversation.handOver();
      }
    }
    message.step = Step.START_LINE;
    message.exchange = null;
  }

  private static boolean opensTunnel(Message message) {
    return message.status / 100 == 2 && methodOf(message) == Method.CONNECT;
  }

  private static @Nullable Object methodOf(Message message) {
    return message.exchange == null ? null : message.exchange.attachment();
  }

  /** The number that the text starts with, or -1. */
  private static long number(Bytes text, int radix) {
    long number = 0;
    int at = 0;
    for (; at < Math.min(text.size(), 64) && Character.digit(text.u8(at), radix) >= 0; at++) {
      number = Math.min(number * radix + Character.digit(text.u8(at), radix), ENDLESS / 16);
    }
    return at == 0 ? -1 : number;
  }
}

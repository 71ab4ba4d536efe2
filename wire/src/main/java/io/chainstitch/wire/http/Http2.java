package io.chainstitch.wire.http;

import com.google.common.collect.ImmutableSet;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.http.Header.Kind;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * HTTP/2 and gRPC: a stream is a call, and ends when the server ends it or either end resets it.
 */
public final class Http2 extends Framed {
  public static final Protocol PROTOCOL =
      new Protocol() {
        @Override
        public String name() {
          return "http2";
        }

        @Override
        public Match recognize(Flow in) {
          if (in.isOpening() && !in.isFromClient() && in.u16(0) == 0) {
            // A server may send its settings before the client's preface has come.
            if (in.size() < Frames.HEADER_BYTES) {
              return Match.MORE;
            } else if (in.u8(3) == Frames.SETTINGS && Frames.arePlausible(in)) {
              return Match.SERVER;
            }
          }
          return Frames.recognize(in);
        }

        @Override
        public Decoder decoder(Conversation conversation) {
          return new Http2(conversation);
        }
      };

  private static final int MAX_BLOCK_BYTES = 128 << 10;

  /** A request's method, scheme, authority and path come first, in any order. */
  private static final int PSEUDO_HEADERS = 4;

  /** The statuses that blame the server, as HTTP's 5xx do. */
  private static final ImmutableSet<String> GRPC_FAILURES =
      ImmutableSet.of("2", "4", "12", "13", "14", "15");

  private static final class Stream {
    String path = "";
    boolean isGrpc;
    boolean mayBeGrpc;
    Body request = Body.UNKNOWN;
    Body reply = Body.UNKNOWN;

    /** How much of the reply's first gRPC message is still to come. Below 0, more has come. */
    long restOfMessage;

    boolean hasReplyData;
  }

  /** One direction's headers, which may be continued over several frames. */
  private static final class Blocks {
    @Nullable Hpack table;
    @Nullable ByteArrayOutputStream unfinished;
    boolean endsStream;
    boolean isPromise;

    int heldBytes() {
      return (table == null ? 0 : table.heldBytes()) + (unfinished == null ? 0 : unfinished.size());
    }
  }

  private final Blocks requests = new Blocks();
  private final Blocks replies = new Blocks();
  private final List<Header> headers = new ArrayList<>();
  private boolean isFromOpening;
  private int lastStream;

  private Http2(Conversation conversation) {
    super(conversation, MAX_BLOCK_BYTES);
  }

  @Override
  public boolean resumes(Flow in) {
    return Frames.arePlausible(in) || in.has(0, Frames.PREFACE);
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    super.lostPlace(in, missingBytes);
    Blocks blocks = in.isFromClient() ? requests : replies;
    blocks.unfinished = null;
    if (blocks.table != null) {
      blocks.table.gap();
    }
  }

  @Override
  public int heldBytes() {
    return requests.heldBytes() + replies.heldBytes();
  }

  @Override
  protected long size(Flow in) {
    if (in.isFromClient() && Frames.startsAsPreface(in)) {
      return in.size() < Frames.PREFACE.length() ? MORE : Frames.PREFACE.length();
    } else if (in.size() < Frames.HEADER_BYTES) {
      return MORE;
    }
    // Extensions have few types, and all are small numbers.
    return in.u8(3) > 0x20 || in.i32(5) < 0 ? INVALID : Frames.HEADER_BYTES + in.u24(0);
  }

  @Override
  protected int keptBytes(Flow in) {
    return in.u8(3) == Frames.DATA ? Frames.HEADER_BYTES + Body.KEPT_BYTES : MAX_BLOCK_BYTES;
  }

  @Override
  protected @Nullable Exchange request(Bytes frame, Flow in) {
    if (frame.has(0, Frames.PREFACE)) {
      isFromOpening = true;
      return null;
    }
    int type = frame.u8(3);
    int number = frame.i32(5);
    if (type == Frames.HEADERS && number > lastStream) {
      lastStream = number;
      conversation.begin(in, number);
    }
    Exchange exchange = conversation.find(number);
    if (type == Frames.HEADERS || type == Frames.CONTINUATION) {
      if (readBlock(requests, frame, in) && exchange != null && exchange.attachment() == null) {
        readRequest(exchange);
      }
    } else if (exchange != null && type == Frames.DATA) {
      readRequestData(exchange, frame);
    } else if (exchange != null && type == Frames.RESET) {
      return exchange.status("reset", true);
    }
    return null;
  }

  @Override
  protected @Nullable Exchange reply(Bytes frame, Flow in) {
    int type = frame.u8(3);
    boolean endsStream = (frame.u8(4) & Frames.END_STREAM) != 0;
    Exchange exchange = conversation.find(frame.i32(5));
    if (type == Frames.HEADERS || type == Frames.CONTINUATION || type == Frames.PUSH_PROMISE) {
      if (!readBlock(replies, frame, in) || replies.isPromise || exchange == null) {
        return null;
      }
      readReply(exchange.replied());
      return replies.endsStream ? exchange : null;
    } else if (exchange != null && type == Frames.DATA) {
      readReplyData(exchange.replied(), frame);
      return endsStream ? exchange : null;
    }
    return exchange != null && type == Frames.RESET ? exchange.status("reset", true) : null;
  }

  /** True if a block has ended. Its headers are then in the list, as far as they could be read. */
  private boolean readBlock(Blocks blocks, Bytes frame, Flow in) {
    int flags = frame.u8(4);
    boolean isCut = frame.size() < Frames.HEADER_BYTES + frame.u24(0);
    if (frame.u8(3) != Frames.CONTINUATION) {
      blocks.isPromise = frame.u8(3) == Frames.PUSH_PROMISE;
      blocks.endsStream = (flags & Frames.END_STREAM) != 0;
      blocks.unfinished = (flags & Frames.END_HEADERS) == 0 ? new ByteArrayOutputStream() : null;
    } else if (blocks.unfinished == null) {
      return false;
    }
    Bytes block = Frames.toContent(frame);
    if (blocks.unfinished != null) {
      blocks.unfinished.write(block.array(), block.from(), block.size());
      if (blocks.unfinished.size() > MAX_BLOCK_BYTES) {
        conversation.losePlace(in);
        return false;
      } else if ((flags & Frames.END_HEADERS) == 0 && !isCut) {
        return false;
      }
      block.wrap(blocks.unfinished.toByteArray(), 0, blocks.unfinished.size());
      blocks.unfinished = null;
    }
    if (blocks.table == null) {
      blocks.table = new Hpack(isFromOpening);
    }
    if (!blocks.table.read(block, headers) || isCut) {
      blocks.table.gap();
    }
    return true;
  }

  private void readRequest(Exchange exchange) {
    Stream stream = streamOf(exchange);
    String method = "";
    String unknown = "";
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      boolean mayBePath = header.kind == Kind.UNKNOWN && i < PSEUDO_HEADERS;
      stream.mayBeGrpc |= header.kind == Kind.UNKNOWN;
      if (header.kind == Kind.METHOD) {
        method = header.text();
      } else if (header.kind == Kind.PATH || (mayBePath && header.value.u8(0) == '/')) {
        stream.path = header.text();
      } else if (mayBePath && header.formerPlace > 0) {
        unknown += (unknown.isEmpty() ? "#" : ".") + header.formerPlace;
      } else if (header.kind == Kind.TRACING) {
        exchange.header(header.name, header.value);
      } else {

        stream.request = bodyAfter(header, stream.request);
      }
    }
    stream.mayBeGrpc &= !method.equals("GET");
    if (stream.path.isEmpty()) {
      // The place of a path in the table still tells one kind of request from another.
      stream.path = unknown;
      exchange.operation((method + " " + unknown).trim());
    } else {
      exchange.operation(StartLines.operation((method + " " + stream.path).trim()));
    }
    if (stream.request == Body.GRPC) {
      becomeGrpc(exchange, stream);
    }
  }

  private static void readRequestData(Exchange exchange, Bytes frame) {
    Stream stream = streamOf(exchange);
    long length = frame.u24(0);
    Bytes data = Frames.toContent(frame);
    if (stream.request == Body.UNKNOWN && stream.mayBeGrpc && isGrpcMessage(data, length)) {
      becomeGrpc(exchange, stream);
    }
    stream.request.addTo(exchange.requestValues(), data);
    stream.request = Body.OTHER;
  }

  private static boolean isGrpcMessage(Bytes data, long frameBytes) {
    long rest = data.u32(1) + Body.GRPC_HEADER_BYTES - frameBytes;
    return data.u8(0) <= 1 && (rest == 0 || (rest > 0 && frameBytes >= 16_384 && rest < 1 << 26));
  }

  private static void becomeGrpc(Exchange exchange, Stream stream) {
    stream.isGrpc = true;
    stream.request = Body.GRPC;
    stream.reply = Body.GRPC;
    String path = stream.path;
    int end = path.indexOf('?') < 0 ? path.length() : path.indexOf('?');
    exchange.protocol("grpc").operation(path.substring(path.startsWith("/") ? 1 : 0, end));
  }

  private void readReply(Exchange exchange) {
    Stream stream = streamOf(exchange);
    boolean mayHideStatus = false;
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      if (header.kind == Kind.STATUS) {
        int status = StartLines.statusAt(header.value, 0);
        // Under gRPC, 200 says nothing yet.
        if (status >= 200 && !(stream.isGrpc && status == 200)) {
          StartLines.setStatus(exchange, status);
        }
      } else if (header.kind == Kind.GRPC_STATUS || isGrpcStatus(header, stream)) {
        exchange.status(header.text(), GRPC_FAILURES.contains(header.text()));
        return;
      } else {
        mayHideStatus |= header.kind == Kind.UNKNOWN;
        stream.reply = bodyAfter(header, stream.reply);
      }
    }
    // A call that fails sends no message, unless it is a stream of them.
    if (stream.isGrpc && mayHideStatus && stream.hasReplyData && stream.restOfMessage == 0) {
      exchange.status("0", false);
    }
  }

  /** Whether a header with a name from before the capture has a value that only that status has. */
  private boolean isGrpcStatus(Header header, Stream stream) {
    return stream.isGrpc
        && replies.endsStream
        && header.kind == Kind.UNKNOWN
        && header.text().matches("1?[0-9]");
  }

  private static void readReplyData(Exchange exchange, Bytes frame) {
    Stream stream = streamOf(exchange);
    int length = frame.u24(0);
    Bytes data = Frames.toContent(frame);
    if (!stream.hasReplyData && length > 0) {
      stream.hasReplyData = true;
      stream.restOfMessage = Body.GRPC_HEADER_BYTES + data.u32(1);
      stream.reply.addTo(exchange.replyValues(), data);
    }
    stream.restOfMessage -= length;
  }

  private static Body bodyAfter(Header header, Body soFar) {
    if (header.kind == Kind.CONTENT_TYPE && soFar == Body.UNKNOWN) {
      return Body.ofType(header.value);
    }
    return header.kind == Kind.CONTENT_ENCODING ? Body.OTHER : soFar;
  }

  private static Stream streamOf(Exchange exchange) {
    Object attached = exchange.attachment();
    if (attached instanceof Stream) {
      return (Stream) attached;
    }
    Stream stream = new Stream();
    exchange.attach(stream);
    return stream;
  }
}

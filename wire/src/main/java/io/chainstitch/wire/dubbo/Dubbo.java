package io.chainstitch.wire.dubbo;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;
import org.jspecify.annotations.Nullable;

/** A call is a request that is no event, such as a heartbeat. Its operation is service/method. */
public final class Dubbo implements Protocol {
  private static final int MAGIC = 0xDABB;
  private static final int HEADER_BYTES = 16;
  private static final int KEPT_BYTES = 1 << 16;
  private static final int MAX_BODY_BYTES = 1 << 28;
  private static final int IS_REQUEST = 0x80;
  private static final int WANTS_REPLY = 0x40;
  private static final int IS_EVENT = 0x20;
  private static final int SERIALIZATION = 0x1F;
  private static final int OK = 20;

  @Override
  public String name() {
    return "dubbo";
  }

  @Override
  public Match recognize(Flow in) {
    if (in.u16(0) != MAGIC) {
      return Match.NO;
    } else if (in.size() < HEADER_BYTES) {
      return Match.MORE;
    } else if (!isHeader(in)) {
      return Match.NO;
    }
    // Either end may send a heartbeat, though it is usually the client.
    boolean isEvent = (in.u8(2) & IS_EVENT) != 0;
    if (isEvent && in.sender() != Flow.Sender.UNKNOWN) {
      return in.isFromClient() ? Match.CLIENT : Match.SERVER;
    }
    int asks = isEvent ? IS_REQUEST | WANTS_REPLY : IS_REQUEST;
    return (in.u8(2) & asks) == asks ? Match.CLIENT : Match.SERVER;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new Messages(conversation);
  }

  private static boolean isHeader(Bytes in) {
    int status = in.u8(3);
    boolean hasStatus = status >= OK && status <= 120;
    return in.u16(0) == MAGIC
        && (in.u8(2) & SERIALIZATION) != 0
        && (hasStatus || (status == 0 && (in.u8(2) & IS_REQUEST) != 0))
        && in.u32(12) < MAX_BODY_BYTES;
  }

  /** How many arguments a descriptor such as {@code Ljava/lang/String;[I} lists. */
  private static int countArguments(Bytes descriptor) {
    int count = 0;
    for (int at = 0; at >= 0 && at < descriptor.size(); at++) {
      count += descriptor.u8(at) == '[' ? 0 : 1;
      if (descriptor.u8(at) == 'L') {
        at = Math.max(at, descriptor.indexOf(';', at));
      }
    }
    return count;
  }

  private static final class Messages extends Framed {
    /** Attached to a call whose arguments and result give no values. */
    private static final Object SECRET = new Object();

    Messages(Conversation conversation) {
      super(conversation, KEPT_BYTES);
    }

    @Override
    protected long size(Flow in) {
      return in.size() < HEADER_BYTES ? MORE : isHeader(in) ? HEADER_BYTES + in.u32(12) : INVALID;
    }

    @Override
    protected @Nullable Exchange request(Bytes message, Flow in) {
      int flags = message.u8(2);
      if ((flags & (IS_REQUEST | IS_EVENT)) != IS_REQUEST) {
        return null;
      }
      Exchange exchange = conversation.begin(in, number(message));
      Serialization body = body(message, exchange.requestValues());
      if (body != null) {
        readInvocation(body, exchange);
      }
      return (flags & WANTS_REPLY) == 0 ? exchange : null;
    }

    @Override
    protected @Nullable Exchange reply(Bytes message, Flow in) {
      boolean isReply = (message.u8(2) & (IS_REQUEST | IS_EVENT)) == 0;
      Exchange exchange = isReply ? conversation.find(number(message)) : null;
      if (exchange == null) {
        return null;
      } else if (message.u8(3) != OK) {
        return exchange.status(Integer.toString(message.u8(3)), true);
      }
      Serialization body = body(message, exchange.replyValues());
      if (body != null && body.next(Values.SECRET) && body.isNumber) {
        // 0 is an exception, 1 a value and 2 null. With 3 more, attachments follow.
        if (body.number % 3 == 0) {
          return exchange.status("exception", true);
        } else if (body.number % 3 == 1 && exchange.attachment() != SECRET) {
          body.next(Values.TOP);
        }
      }
      return exchange.status(Exchange.OK, false);
    }

    /** Dubbo's version, the service, its version, the method, its types, arguments, attachments. */
    private static void readInvocation(Serialization body, Exchange exchange) {
      body.nextText();
      String service = name(body.nextText());
      body.nextText();
      String method = name(body.nextText());
      boolean isSecret = Text.handlesSecrets(body.text);
      int arguments = countArguments(body.nextText());
      if (method.startsWith("$invoke")) {
        // A generic call passes the real method, its types and its arguments.
        method = name(body.nextText());
        isSecret = Text.handlesSecrets(body.text);
        body.next(Values.SECRET);
        arguments -= 2;
      }
      exchange.operation(service.isEmpty() || method.isEmpty() ? "" : service + "/" + method);
      exchange.attach(isSecret ? SECRET : null);
      boolean isReadable = true;
      for (int i = 0; i < arguments && isReadable; i++) {
        isReadable = body.next(isSecret ? Values.SECRET : Scalars.at(i));
      }
      if (isReadable) {
        body.readAttachments(exchange);
      }
    }

    private static String name(Bytes text) {
      return Text.isName(text, 0, text.size()) ? text.text() : "";
    }

    /** Numbers start at random, and a call's id has no room for a sign. */
    private static long number(Bytes message) {
      return message.i64(4) & Long.MAX_VALUE;
    }

    private static @Nullable Serialization body(Bytes message, Values values) {
      int serialization = message.u8(2) & SERIALIZATION;
      message.skip(HEADER_BYTES);
      switch (serialization) {
        case 2:
          return new Hessian(message, values);
        case 23:
          return new Jsonb(message, values);
        case 5: // Gson
        case 6: // fastjson
        case 16: // Jackson
        case 21: // protobuf as JSON
          return new JsonLines(message, values);
        default:
          return null;
      }
    }
  }
}

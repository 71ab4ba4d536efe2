package io.chainstitch.wire.kafka;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.support.Text;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells Kafka by a request's header, which ends in the client's name. It remembers the names of
 * topics by their ids, since a client may learn them on one connection and use them on another.
 */
public final class Kafka implements Protocol {
  private static final int CLIENT_AT = 14;
  private static final int KEPT_BYTES = 1 << 16;
  private static final int MAX_MESSAGE_BYTES = 1 << 28;
  private static final int MAX_KEY = 127;
  private static final int MAX_VERSION = 31;
  private static final int MOST_TOPICS = 64;

  /** A request that goes on in the next packet fills at least so much of this one. */
  private static final int LEAST_FULL_PACKET = 500;

  private final Map<Long, String> topics = new HashMap<>();

  @Override
  public String name() {
    return "kafka";
  }

  @Override
  public Match recognize(Flow in) {
    // Older clients write the size on its own.
    if (in.size() == Integer.BYTES && in.u8(0) == 0 && in.startsTurn() && in.isLikelyFromClient()) {
      return Match.MORE;
    }
    return startsRequest(in) ? Match.CLIENT : Match.NO;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new Messages(conversation);
  }

  private static boolean isHeader(Bytes in, int at) {
    int clientBytes = (short) in.u16(at + 12);
    return in.u32(at) < MAX_MESSAGE_BYTES
        && in.u16(at + 4) <= MAX_KEY
        && in.u16(at + 6) <= MAX_VERSION
        && clientBytes >= -1
        && in.i32(at) >= CLIENT_AT - Integer.BYTES + Math.max(0, clientBytes);
  }

  private static boolean startsRequest(Flow in) {
    if (in.size() < CLIENT_AT || !isHeader(in, 0) || in.i32(8) < 0) {
      return false;
    }
    // A reply's number, a count of topics and the first one's name look like a header too.
    if (!in.isLikelyFromClient() && in.i32(8) <= MOST_TOPICS) {
      return false;
    }
    int size = Integer.BYTES + in.i32(0);
    int clientBytes = (short) in.u16(12);
    if (clientBytes <= 0) {
      return size == in.size() && (clientBytes < 0 || in.u16(4) == Api.API_VERSIONS);
    }
    return Text.isPrintable(in, CLIENT_AT, clientBytes)
        && (size < in.size()
            ? isHeader(in, size)
            : size == in.size() || (clientBytes > 2 && in.size() >= LEAST_FULL_PACKET));
  }

  private final class Messages extends Framed {
    Messages(Conversation conversation) {
      super(conversation, KEPT_BYTES);
    }

    @Override
    protected long size(Flow in) {
      if (in.size() < (in.isFromClient() ? CLIENT_AT : 8)) {
        return MORE;
      }
      boolean isValid =
          in.isFromClient() ? isHeader(in, 0) : in.i32(0) >= 4 && in.i32(0) < MAX_MESSAGE_BYTES;
      return isValid ? Integer.BYTES + in.u32(0) : INVALID;
    }

    @Override
    public boolean resumes(Flow in) {
      if (in.size() == Integer.BYTES) {
        return in.startsTurn() && in.u8(0) == 0;
      }
      return in.isFromClient()
          ? startsRequest(in)
          : size(in) > 0 && conversation.find(in.u32(4)) != null;
    }

    /** A consumer always has a fetch waiting. */
    @Override
    public void close(boolean hasClosed) {
      for (Exchange next = conversation.oldest(); next != null; ) {
        Exchange exchange = next;
        next = next.newer();
        if (api(exchange).isFetch() && !exchange.isReplied()) {
          exchange.discard();
        }
      }
    }

    @Override
    protected @Nullable Exchange request(Bytes message, Flow in) {
      Api api = new Api(message.u16(4), message.u16(6));
      Exchange exchange = conversation.begin(in, message.u32(8)).attach(api).operation(api.name());
      if (api.key != Api.PRODUCE) {
        return null;
      }
      message.skip(CLIENT_AT + Math.max(0, (short) message.u16(12)));
      Body body = new Body(message, api.isFlexible());
      body.skipTags();
      if (api.version >= 3) {
        body.string();
      }
      boolean wantsReply = body.int16() != 0;
      body.skip(Integer.BYTES).count();
      Bytes topic = body.topic(api);
      String name = api.hasTopicIds() ? topics.getOrDefault(topic.i64(0), "") : Replies.name(topic);
      exchange.operation(name.isEmpty() ? api.name() : api.name() + " " + name);
      body.count();
      Records.read(body.take(body.skip(Integer.BYTES).count()), exchange.requestValues(), exchange);
      return wantsReply ? null : exchange;
    }

    @Override
    protected @Nullable Exchange reply(Bytes message, Flow in) {
      Exchange exchange = conversation.find(message.u32(4));
      if (exchange == null) {
        return null;
      }
      boolean isWhole = message.size() == Integer.BYTES + message.u32(0);
      message.skip(8);
      Api api = api(exchange);
      int error = Replies.read(api, new Body(message, api.isFlexible()), exchange, topics);
      if (error == Replies.NOTHING && isWhole) {
        exchange.discard();
      } else if (error == 0 || error == Replies.NOTHING) {
        exchange.status(Exchange.OK, false);
      } else if (error != Replies.UNREAD) {
        exchange.status(Integer.toString(error), !isRoutine(api, error));
      }
      return exchange;
    }

    /** A rebalance, a new member's first join, and a version that must be offered again. */
    private boolean isRoutine(Api api, int error) {
      return error == 27 || error == 79 || (error == 35 && api.key == Api.API_VERSIONS);
    }

    private Api api(Exchange exchange) {
      Object api = exchange.attachment();
      return api instanceof Api ? (Api) api : new Api(MAX_KEY, 0);
    }
  }
}

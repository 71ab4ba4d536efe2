package io.chainstitch.wire.thrift;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.support.Text;
import org.jspecify.annotations.Nullable;

/** One connection. Many clients give all calls the same number, and those are paired in order. */
final class ThriftDecoder implements Decoder {
  /** So much of a message gives values. A frame's size leads past the rest. */
  private static final int READ_BYTES = 1 << 12;

  private final Conversation conversation;
  private final Header header = new Header();
  private final Direction requests = new Direction();
  private final Direction replies = new Direction();
  private int lastNumber;
  private boolean lacksReplies;

  ThriftDecoder(Conversation conversation) {
    this.conversation = conversation;
  }

  @Override
  public void request(Flow in) {
    requests.read(in);
  }

  @Override
  public void reply(Flow in) {
    replies.read(in);
  }

  @Override
  public boolean resumes(Flow in) {
    int size = header.read(in);
    return size > 0 || (size == Header.MORE && in.startsTurn() && in.size() <= 8);
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    Direction direction = in.isFromClient() ? requests : replies;
    if (direction.isInMessage && direction.endsCall && direction.exchange != null) {
      direction.exchange.lose();
    }
    direction.isInMessage = false;
    lacksReplies |= !in.isFromClient();
  }

  private Exchange begin(Flow in) {
    boolean isNumbered = header.number != lastNumber;
    lastNumber = header.number;
    Exchange earlier = conversation.find(Integer.toUnsignedLong(header.number));
    if (earlier != null && lacksReplies) {
      earlier.lose();
    }
    Exchange exchange =
        isNumbered
            ? conversation.begin(in, Integer.toUnsignedLong(header.number))
            : conversation.begin(in);
    return exchange.operation(header.name.text()).attach(header.number);
  }

  private @Nullable Exchange answered(Flow in) {
    Exchange found = conversation.find(Integer.toUnsignedLong(header.number));
    if (found != null && isAnswered(found)) {
      return found;
    }
    // Old clients send a one-way call as an ordinary one, which stays unanswered.
    Exchange oldest = conversation.answered(in);
    found = oldest;
    while (found != null && !isAnswered(found)) {
      found = found.newer();
    }
    for (Exchange next = oldest; found != null && next != null && next != found; ) {
      Exchange passed = next;
      next = next.newer();
      if (hasNumber(passed)) {
        passed.end(passed.startUs());
      }
    }
    return found;
  }

  /** A multiplexed call is named Service:method, and its reply only by the method. */
  private boolean isAnswered(Exchange exchange) {
    String method = exchange.operation();
    int from = header.name.size() == method.length() ? 0 : method.indexOf(':') + 1;
    return hasNumber(exchange)
        && (header.kind == Header.EXCEPTION
            || (header.name.size() == method.length() - from
                && header.name.has(0, method.substring(from))));
  }

  private boolean hasNumber(Exchange exchange) {
    Object number = exchange.attachment();
    return number instanceof Integer && (Integer) number == header.number;
  }

  /** The message that is under way in one direction. */
  private final class Direction {
    final Fields fields = new Fields();
    @Nullable Exchange exchange;
    boolean isInMessage;
    boolean endsCall;
    private int kind;
    private long start;
    private long frameBytes;

    void read(Flow in) {
      while (!in.isSkipping()) {
        Fields.Step step = !isInMessage ? open(in) : fields.isDone() ? close(in) : walk(in);
        if (step == Fields.Step.INVALID) {
          conversation.losePlace(in);
        }
        if (step != Fields.Step.TAKEN) {
          return;
        }
      }
    }

    private Fields.Step open(Flow in) {
      int size = in.isEmpty() ? Header.MORE : header.read(in);
      if (size <= 0) {
        return size == Header.MORE ? Fields.Step.MORE : Fields.Step.INVALID;
      }
      kind = header.kind;
      boolean asks = kind == Header.CALL || kind == Header.ONE_WAY;
      exchange = asks != in.isFromClient() ? null : asks ? begin(in) : answered(in);
      if (exchange != null && !asks) {
        exchange.replied();
      }
      endsCall = kind != Header.CALL;
      boolean hasValues = kind != Header.EXCEPTION && !Text.handlesSecrets(header.name);
      fields.start(header.isCompact, hasValues ? Values.TOP : Values.SECRET);
      start = in.position();
      frameBytes = header.frameBytes;
      isInMessage = true;
      in.skip(size);
      return Fields.Step.TAKEN;
    }

    private Fields.Step walk(Flow in) {
      long read = in.position() - start;

      Values values = null;
      if (exchange != null && read < READ_BYTES) {
        values = in.isFromClient() ? exchange.requestValues() : exchange.replyValues();
      }
      Fields.Step step = fields.step(in, values);
      boolean isStuck =
          step == Fields.Step.MORE && (in.endsAtGap() || read + in.size() >= frameBytes);
      if (frameBytes != Header.UNFRAMED
          && (values == null || isStuck || step == Fields.Step.INVALID)) {
        fields.stop();
        return Fields.Step.TAKEN;
      }
      return step;
    }

    private Fields.Step close(Flow in) {
      long unread = frameBytes == Header.UNFRAMED ? 0 : start + frameBytes - in.position();
      if (unread != 0) {
        in.skip(Math.max(0, unread));
        return unread > 0 ? Fields.Step.TAKEN : Fields.Step.INVALID;
      }
      isInMessage = false;
      if (exchange != null && endsCall) {
        boolean failed = kind == Header.EXCEPTION || fields.firstId != 0;
        if (kind != Header.ONE_WAY) {
          exchange.status(failed ? "exception" : Exchange.OK, failed);
        }
        exchange.end(in.readUs());
      }
      exchange = null;
      return Fields.Step.TAKEN;
    }
  }
}

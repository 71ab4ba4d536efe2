package io.chainstitch.wire.redis;

import com.google.common.base.Ascii;
import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;
import io.chainstitch.wire.support.Vocabulary;
import org.jspecify.annotations.Nullable;

/** One connection to Redis. */
final class RedisDecoder implements Decoder {
  /** So many values of a message are looked at. */
  private static final int VALUES_READ = 24;

  private static final int LONGEST_FIELD_NAME = 40;

  /** Attached to a call whose arguments and reply give no values. */
  private static final Object SECRET = new Object();

  private static final Vocabulary CONFIRMATIONS =
      new Vocabulary("SUBSCRIBE PSUBSCRIBE SSUBSCRIBE UNSUBSCRIBE PUNSUBSCRIBE SUNSUBSCRIBE");
  private static final Vocabulary MESSAGES = new Vocabulary("message pmessage smessage");

  private final Conversation conversation;
  private final Requests requests;
  private final Replies replies;

  /** A replica gets its primary's commands, and answers none. */
  private boolean isReplicating;

  RedisDecoder(Conversation conversation) {
    this.conversation = conversation;
    requests = new Requests();
    replies = new Replies();
  }

  @Override
  public void request(Flow in) {
    read(requests, in);
  }

  @Override
  public void reply(Flow in) {
    read(replies, in);
  }

  @Override
  public boolean resumes(Flow in) {
    return in.isFromClient()
        ? Redis.nameAt(in) >= 0 || Redis.isInline(in, true)
        : in.startsTurn() && (Elements.startsValue(in) || in.indexOf('\n', 0) < 0);
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    if (!in.isFromClient()) {
      replies.forget();
      return;
    }
    requests.forget();
    // Without its name, nothing says how it will be answered.
    if (requests.exchange != null && requests.exchange.operation().isEmpty()) {
      requests.exchange.lose();
    }
    requests.exchange = null;
  }

  private void read(Elements elements, Flow in) {
    if (isReplicating) {
      in.skip(in.size());
    } else {
      elements.read(in);
    }
  }

  /** In a hash, a stream or MSET, a value follows its name. */
  private static boolean hidesNext(Exchange call, Bytes value) {
    return "HXM".indexOf(call.operation().isEmpty() ? 0 : call.operation().charAt(0)) >= 0
        && Text.isLetter(value.u8(0))
        && value.size() <= LONGEST_FIELD_NAME
        && Text.isSecretName(value);
  }

  private static void add(Values values, int place, Bytes value, boolean isWhole) {
    if (isWhole || value.u8(0) == '{' || value.u8(0) == '[') {
      Contents.any(values, Scalars.at(place), value);
    }
  }

  private final class Requests extends Elements {
    @Nullable Exchange exchange;
    private long count;
    private boolean isHidden;
    private boolean setsReplyMode;
    private boolean repliesAreOff;
    private int repliesToSkip;

    Requests() {
      super(conversation);
    }

    @Override
    void start(int type, long values, Flow in) {
      exchange = values == 0 ? null : conversation.begin(in);
      count = values;
      isHidden = false;
      setsReplyMode = false;
    }

    @Override
    boolean inline(Bytes line, Flow in) {
      Bytes word = new Bytes();
      int position = 0;
      for (int at = 0; at < line.size(); at += word.size() + 1) {
        int space = line.indexOf(' ', at);
        word.wrap(line, at, space < 0 ? line.size() : space - at);
        if (position == 0 && !word.isEmpty()) {
          if (!Text.isLetter(word.u8(0)) || !Text.isName(word, 0, word.size())) {
            return false;
          }
          start('*', 1, in);
        }
        if (!word.isEmpty()) {
          count = position + 1L;
          value(position++, '$', word, true);
        }
      }
      return true;
    }

    @Override
    void value(int position, int type, Bytes content, boolean isWhole) {
      Exchange call = exchange;
      if (call == null || position >= VALUES_READ) {
        return;
      } else if (position == 0) {
        name(call, content);
      } else if (call.operation().equals("CLIENT")) {
        replyMode(position, content);
      } else if (call.operation().equals("REPLCONF") && content.isIgnoringCase("ack")) {
        replicate();
      } else if (call.attachment() != SECRET) {
        argument(call, position, content, isWhole);
      }
    }

    private void name(Exchange call, Bytes word) {
      String name = Redis.COMMANDS.find(word);
      if (name.isEmpty()) {
        boolean isName = word.size() <= Redis.LONGEST_COMMAND && Text.isName(word, 0, word.size());
        name = isName ? Ascii.toUpperCase(word.text()) : "COMMAND";
      }
      call.operation(name);
      switch (name) {
        case "AUTH":
        case "HELLO":
        case "CONFIG":
        case "ACL":
        case "MIGRATE":
        case "SENTINEL":
          call.attach(SECRET);
          break;
        case "RESET":
          repliesAreOff = false;
          break;
        case "PSYNC":
        case "SYNC":
          replicate();
          break;
        default:
          break;
      }
    }

    private void argument(Exchange call, int position, Bytes content, boolean isWhole) {
      boolean isScript = call.operation().startsWith("EVAL") || call.operation().equals("FCALL");
      // A script's keys follow the script and their count.
      int keyAt = isScript ? 3 : 1;
      boolean isKey =
          position == keyAt || call.operation().equals("MGET") || call.operation().equals("DEL");
      if (isKey && isWhole) {
        if (Text.isSecretKey(content)) {
          call.attach(SECRET);
        } else {
          Contents.key(call.requestValues(), Scalars.at(position), content);
        }
      } else if (position > keyAt) {
        if (!isHidden) {
          add(call.requestValues(), -position, content, isWhole);
        }
        isHidden = hidesNext(call, content);
        if (isHidden && (call.operation().startsWith("HGET") || call.operation().equals("HMGET"))) {
          call.attach(SECRET);
        }
      }
    }

    private void replyMode(int position, Bytes word) {
      if (position == 1) {
        setsReplyMode = word.isIgnoringCase("reply");
      } else if (setsReplyMode && word.isIgnoringCase("skip")) {
        repliesToSkip = 2;
      } else if (setsReplyMode && (word.isIgnoringCase("on") || word.isIgnoringCase("off"))) {
        repliesAreOff = word.isIgnoringCase("off");
        repliesToSkip = 0;
      }
    }

    @Override
    void end(long timeUs) {
      Exchange call = exchange;
      exchange = null;
      if (call != null && (repliesAreOff || repliesToSkip > 0)) {
        repliesToSkip = Math.max(0, repliesToSkip - 1);
        call.end(timeUs);
      } else if (call != null && call.operation().endsWith("SUBSCRIBE")) {
        call.attach(count - 1);
      }
    }
  }

  private void replicate() {
    isReplicating = true;
    for (Exchange open = conversation.oldest(); open != null; open = conversation.oldest()) {
      open.discard();
    }
  }

  private final class Replies extends Elements {
    private @Nullable Exchange exchange;
    private int messageType;
    private boolean isHidden;
    private boolean isFirst = true;

    /** UNSUBSCRIBE with no channel is confirmed once for each that there was. */
    private boolean isLeaving;

    Replies() {
      super(conversation);
    }

    @Override
    void start(int type, long count, Flow in) {
      // A subscriber gets messages with nothing open, which are no sign of a missed request.
      exchange = conversation.oldest() == null && isUnasked(in) ? null : conversation.answered(in);
      if (exchange == null && isFirst && Redis.isRefusal(in)) {
        exchange = conversation.beginAtOpening(in).operation("CONNECT");
      }
      exchange = type == '>' && count == 0 ? null : exchange;
      messageType = type;
      isHidden = false;
      isFirst = false;
    }

    @Override
    boolean inline(Bytes line, Flow in) {
      return false;
    }

    @Override
    void value(int position, int type, Bytes content, boolean isWhole) {
      if (position == 0 && messageType == '*' && content.has(0, "REPLCONF")) {
        replicate();
      }
      if (position == 0 && exchange != null && !answers(exchange, content)) {
        exchange = null;
      }
      Exchange call = exchange;
      if (call == null || position >= VALUES_READ) {
        return;
      }
      call.replied();
      if (messageType == '-' || messageType == '!') {
        call.status(errorName(content), true);
      } else if (call.attachment() == null && (type == '$' || type == ':' || type == ',')) {
        if (!isHidden) {
          add(call.replyValues(), position, content, isWhole);
        }
        isHidden = messageType != '$' && hidesNext(call, content);
      }
    }

    private boolean isUnasked(Bytes in) {
      int wordAt = in.indexOf('\n', in.indexOf('\n', 0) + 1) + 1;
      int length = in.indexOf('\r', wordAt) - wordAt;
      boolean isPublished =
          !MESSAGES.find(in, wordAt, length).isEmpty()
              || !CONFIRMATIONS.find(in, wordAt, length).isEmpty();
      return in.u8(0) == '>' || (in.u8(0) == '*' && isPublished) || isReport(in, 1);
    }

    /** MONITOR reports each command on a line that starts with the time. */
    private boolean isReport(Bytes line, int at) {
      return Text.isDigit(line.u8(at)) && line.u8(at + 10) == '.' && line.has(at + 17, " [");
    }

    /** Whether a message with this first value is the last that answers the call. */
    private boolean answers(Exchange call, Bytes first) {
      String command = call.operation();
      Object channels = call.attachment();
      if (messageType == '+') {
        return !isReport(first, 0);
      } else if (messageType != '>' && messageType != '*') {
        return true;
      } else if (channels instanceof Long) {
        boolean confirms = CONFIRMATIONS.find(first).equals(command);
        call.attach((Long) channels - (confirms ? 1 : 0));
        return confirms && (Long) channels <= 1;
      }
      // In RESP2 a subscriber can send only these, and any other array is a real reply.
      boolean maySubscribe =
          command.equals("PING") || command.equals("QUIT") || command.equals("RESET");
      return messageType == '*'
          && !(maySubscribe && !MESSAGES.find(first).isEmpty())
          && !(first.hasIgnoringCase(first.size() - 11, "unsubscribe") && isLeaving);
    }

    @Override
    void end(long timeUs) {
      if (exchange != null) {
        isLeaving = exchange.operation().endsWith("UNSUBSCRIBE");
        (exchange.failed() ? exchange : exchange.status(Exchange.OK, false)).end(timeUs);
      }
      exchange = null;
    }

    /** The first word, such as WRONGTYPE or MOVED. A script's own error may start with any text. */
    private String errorName(Bytes error) {
      int length = 0;
      while (length < Redis.LONGEST_COMMAND
          && ((error.u8(length) >= 'A' && error.u8(length) <= 'Z') || error.u8(length) == '_')) {
        length++;
      }
      return length > 0 && error.u8(length) <= ' ' ? error.text(0, length) : "ERR";
    }
  }
}

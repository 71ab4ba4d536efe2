package io.chainstitch.wire.memcached;

import com.google.common.base.Ascii;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.redis.Redis;
import io.chainstitch.wire.support.Text;
import io.chainstitch.wire.support.Vocabulary;
import org.jspecify.annotations.Nullable;

/**
 * The text protocol and its meta commands. A message is a line, with the item that it announces.
 */
final class Lines extends Framed {
  /** A get can ask for many keys on one line. */
  private static final int KEPT_BYTES = 1 << 16;

  private static final int KEYS_READ = 8;
  private static final Vocabulary STORES = new Vocabulary("set add replace append prepend cas");
  private static final Vocabulary COMMANDS =
      new Vocabulary(
          "get gets gat gats set add replace append prepend cas incr decr delete touch mg ms md ma"
              + " me mn stats version flush_all verbosity quit");
  private static final Vocabulary ERRORS = new Vocabulary("ERROR CLIENT_ERROR SERVER_ERROR");
  private static final Vocabulary REPLIES =
      new Vocabulary(
          "VALUE END STORED NOT_STORED EXISTS NOT_FOUND DELETED TOUCHED OK VERSION STAT ITEM RESET"
              + " VA HD EN NS EX NF MN ME ERROR CLIENT_ERROR SERVER_ERROR");

  private final Bytes line = new Bytes();
  private final Bytes word = new Bytes();
  private boolean hasReplies;

  Lines(Conversation conversation) {
    super(conversation, KEPT_BYTES);
  }

  /** Whether a whole line is here, with a command in lower case and as many words as it takes. */
  static boolean startsCommand(Bytes in) {
    int first = in.u8(0);
    int end = first < 'a' || first > 'v' ? -1 : in.indexOf('\n', 0);
    if (end < 0 || in.u8(end - 1) != '\r') {
      return false;
    }
    Bytes words = new Bytes().wrap(in, 0, end - 1);
    Bytes word = new Bytes();
    String command = COMMANDS.find(word(words, 0, word));
    if (command.equals("ms") || STORES.contains(command)) {
      return itemSize(words, word) >= 0;
    }
    boolean isBare = command.equals("mn") || command.equals("version") || command.equals("stats");
    // beanstalkd deletes and touches its jobs by number.
    boolean isOfJobs =
        (command.equals("delete") || command.equals("touch"))
            && Text.number(words, command.length() + 1, words.size()) >= 0;
    boolean isHttp = words.has(words.size() - 8, "HTTP/");
    return !command.isEmpty()
        && !isHttp
        && !isOfJobs
        && (isBare || !word(words, 1, word).isEmpty())
        && !word(words, 2, word).has(0, "-");
  }

  /** The word at a place of a line, from 0. It is empty if there is none. */
  private static Bytes word(Bytes words, int place, Bytes into) {
    int start = 0;
    for (int passed = 0; ; passed++) {
      while (words.u8(start) == ' ') {
        start++;
      }
      int space = words.indexOf(' ', start);
      int end = space < 0 ? words.size() : space;
      if (passed == place || start == end) {
        return into.wrap(words, start, end - start);
      }
      start = end;
    }
  }

  /** The size of the item that follows a line, or -1. */
  private static long itemSize(Bytes words, Bytes word) {
    int place;
    if (words.has(0, "VA")) {
      place = words.has(2, "LUE ") ? 3 : 1;
    } else if (words.has(0, "ms ")) {
      place = 2;
    } else if (!STORES.find(word(words, 0, word)).isEmpty()) {
      place = 4;
    } else {
      return -1;
    }
    word(words, place, word);
    return Text.number(word, 0, word.size());
  }

  @Override
  protected long size(Flow in) {
    int size = takeLine(in);
    if (size == 0) {
      return MORE;
    } else if (!in.isFromClient() && !isReply()) {
      return hasReplies || "$+-:_".indexOf(line.u8(0)) < 0 ? INVALID : leaveToRedis();
    }
    hasReplies |= !in.isFromClient();
    long item = itemSize(line, word);
    return item > Integer.MAX_VALUE ? INVALID : item < 0 ? size : size + item + 2;
  }

  /** Typed in lower case, Redis's inline GET is the same line. Only the reply tells. */
  private long leaveToRedis() {
    Redis redis = new Redis();
    for (Exchange open = conversation.oldest(); open != null; open = open.newer()) {
      open.protocol(redis.name()).operation(Ascii.toUpperCase(open.operation())).attach(null);
    }
    conversation.handOver(redis);
    return MORE;
  }

  @Override
  public boolean resumes(Flow in) {
    return in.isFromClient()
        ? startsCommand(in)
        : in.startsTurn() && (takeLine(in) == 0 ? in.size() < 256 : isReply());
  }

  @Override
  public void silence() {
    Asked.endQuiet(conversation);
  }

  @Override
  public void close(boolean hasClosed) {
    Asked.endQuiet(conversation);
  }

  @Override
  protected @Nullable Exchange request(Bytes message, Flow in) {
    message.skip(takeLine(message));
    String command = COMMANDS.find(word(line, 0, word));
    if (command.equals("quit")) {
      return null;
    }
    Asked asked = new Asked();
    Exchange exchange = conversation.begin(in).attach(asked);
    exchange.operation(command.isEmpty() ? "command" : command);
    asked.isRead = command.startsWith("g") || command.equals("mg");
    long itemSize = itemSize(line, word);
    if (!command.isEmpty() && !command.equals("stats")) {
      int first = command.startsWith("gat") ? 2 : 1;
      for (int i = 0; i < (command.startsWith("g") ? KEYS_READ : 1); i++) {
        asked.addKey(exchange, word(line, first + i, word));
      }
    }
    // A login is a set whose item is a user, a space and a password.
    message.wrap(message, 0, itemSize);
    if (message.u8(0) == '{' || message.indexOf(' ', 0) < 0) {
      asked.addItem(exchange.requestValues(), message, itemSize);
    }
    if (command.length() == 2) {
      asked.isQuiet = flag('q', 2);
      asked.token = flag('O', 2) ? hash(1) : flag('k', 2) ? hash(word(line, 1, word), 0) : 0;
      return null;
    }
    return line.has(line.size() - 8, " noreply") && !asked.isRead ? exchange : null;
  }

  @Override
  protected @Nullable Exchange reply(Bytes message, Flow in) {
    message.skip(takeLine(message));
    String code = REPLIES.find(word(line, 0, word));
    Exchange exchange = Asked.answered(conversation, in, open -> answersQuiet(code, open));
    if (exchange == null) {
      return null;
    }
    long itemSize = itemSize(line, word);
    if (itemSize > 0) {
      message.wrap(message, 0, itemSize);
      Asked.of(exchange).addItem(exchange.replyValues(), message, itemSize);
    } else if (code.isEmpty()) {
      Asked.of(exchange).addItem(exchange.replyValues(), line, line.size());
    }
    if (code.equals("VALUE") || code.equals("STAT") || code.equals("ITEM")) {
      exchange.replied();
      return null;
    }
    boolean failed = ERRORS.contains(code);
    return exchange.status(failed ? code : Exchange.OK, failed);
  }

  private boolean answersQuiet(String code, Exchange exchange) {
    Asked asked = Asked.of(exchange);
    boolean isNews =
        asked.isRead
            ? code.equals("VA") || code.equals("HD")
            : code.equals("NS")
                || code.equals("EX")
                || code.equals("NF")
                || (code.equals("VA") && exchange.operation().equals("ma"));
    long token = flag('O', 1) || flag('k', 1) ? hash(1) : 0;
    return ERRORS.contains(code) || (isNews && token == asked.token);
  }

  /**
   * Finds the line at the start, and gives its size with its end, or 0 if that is still to come.
   */
  private int takeLine(Bytes in) {
    int end = in.indexOf('\n', 0);
    line.wrap(in, 0, end < 0 ? in.size() : in.u8(end - 1) == '\r' ? end - 1 : end);
    return end + 1;
  }

  /** A known word in capitals, or the number that incr gives. */
  private boolean isReply() {
    return Text.isDigit(line.u8(0))
        || (line.u8(0) <= 'Z' && !REPLIES.find(word(line, 0, word)).isEmpty());
  }

  /** Goes to the meta flag with this letter, at or after a place, if there is one. */
  private boolean flag(char letter, int place) {
    for (int at = word(line, place, word).from() - line.from(); at < line.size(); at++) {
      if (line.u8(at) == letter && line.u8(at - 1) == ' ') {
        word(word.wrap(line, at, line.size()), 0, word);
        return true;
      }
    }
    return false;
  }

  private long hash(int offset) {
    return hash(word, offset);
  }

  private static long hash(Bytes token, int offset) {
    token.skip(offset);
    return Text.hash(token);
  }
}

package io.chainstitch.wire.mysql;

import static io.chainstitch.wire.mysql.Mysql.HEADER_BYTES;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.sql.Dialect;
import io.chainstitch.wire.sql.Prepared;
import io.chainstitch.wire.sql.Statement;
import org.jspecify.annotations.Nullable;

/** The packets of a connection: a login, and then commands that are answered in order. */
final class Commands extends Framed {
  private static final int KEPT_BYTES = 1 << 16;
  private static final int KEPT_REPLY_BYTES = 1 << 14;
  private static final int TLS_REQUEST_BYTES = 32;
  private static final int WANTS_TLS = 0x800;

  /** MariaDB's id for the statement that was prepared last, whose own id has yet to come. */
  private static final int LATEST = -1;

  private final Prepared prepared = new Prepared();
  private final Parameters parameters = new Parameters();
  private final Reply reply = new Reply(prepared);

  private boolean isLoggingIn;
  private boolean hasGreeted;
  private boolean hasCommands;
  private boolean checksSequence = true;
  private boolean isConfused;
  private boolean requestGoesOn;
  private boolean replyGoesOn;
  private int nextSequence;

  Commands(Conversation conversation) {
    super(conversation, KEPT_BYTES);
  }

  /** A rare command is believed only as the whole of a turn. */
  static boolean startsCommand(Bytes in, boolean startsTurn) {
    int command = in.u8(HEADER_BYTES);
    return Mysql.startsCommand(in)
        || (startsTurn && in.u8(3) == 0 && Mysql.isOnePacket(in) && isCommand(command));
  }

  private static boolean isCommand(int code) {
    return (code > 0 && code <= Mysql.RESET_CONNECTION) || code == Mysql.BULK_EXECUTE;
  }

  boolean isLoggingIn() {
    return isLoggingIn;
  }

  boolean awaitsFirstCommand() {
    return hasGreeted && !isLoggingIn && !hasCommands;
  }

  /** Within frames, the packets' own numbers are not kept in order. */
  void ignoreSequence() {
    checksSequence = false;
  }

  /** Whether it has lost its place since it was last asked. */
  boolean takeConfusion() {
    boolean was = isConfused;
    isConfused = false;
    return was;
  }

  @Override
  protected long size(Flow in) {
    return in.size() < HEADER_BYTES ? MORE : HEADER_BYTES + in.u24le(0);
  }

  @Override
  protected int keptBytes(Flow in) {
    return in.isFromClient() ? KEPT_BYTES : KEPT_REPLY_BYTES;
  }

  @Override
  public int heldBytes() {
    return prepared.heldBytes();
  }

  @Override
  public boolean resumes(Flow in) {
    if (in.isFromClient()) {
      return isLoggingIn ? in.u8(3) == 1 : startsCommand(in, in.startsTurn());
    }
    return in.u8(3) == 1
        ? in.startsTurn() && in.u24le(0) > 0
        : !hasCommands && in.u8(3) == 0 && (Mysql.isGreeting(in) || Mysql.isRefusal(in));
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    super.lostPlace(in, missingBytes);
    isLoggingIn = false;
    reply.isUploading = false;
    if (in.isFromClient()) {
      requestGoesOn = false;
    } else {
      replyGoesOn = false;
    }
  }

  @Override
  protected @Nullable Exchange request(Bytes packet, Flow in) {
    int size = packet.u24le(0);
    int sequence = packet.u8(3);
    boolean isRest = requestGoesOn;
    requestGoesOn = size == Mysql.FULL;
    packet.skip(HEADER_BYTES);
    if (isLoggingIn && sequence == 1 && size == TLS_REQUEST_BYTES) {
      if ((packet.u16le(0) & WANTS_TLS) != 0) {
        conversation.handOver();
      }
    } else if (isRest || sequence != 0 || reply.isUploading) {
      reply.isUploading &= size > 0;
      nextSequence = sequence + 1;
      Exchange newest = conversation.newest();
      if (isRest && newest != null) {
        commandOf(newest).replySequence = nextSequence & 0xFF;
      }
    } else if (isCommand(packet.u8(0))) {
      hasCommands = true;
      command(packet, size == packet.size(), in);
    } else {
      confuse(in);
    }
    return null;
  }

  private void command(Bytes body, boolean isWhole, Flow in) {
    int code = body.u8(0);
    body.skip(1);
    switch (code) {
      case Mysql.CLOSE:
        prepared.forget(body.i32le(0));
        if (in.startsTurn() && conversation.oldest() == null) {
          // Pairing starts again at a turn, which this takes from the command that follows it.
          conversation.begin(in).discard();
        }
        break;
      case Mysql.QUIT:
      case Mysql.LONG_DATA:
      case Mysql.BINLOG_DUMP:
      case Mysql.BINLOG_DUMP_GTID:
        // These get no reply, or one that never ends.
        break;
      default:
        Exchange exchange = conversation.begin(in);
        exchange.attach(new Command(code, describe(code, body, isWhole, exchange)));
    }
  }

  private @Nullable Statement describe(int code, Bytes body, boolean isWhole, Exchange exchange) {
    switch (code) {
      case Mysql.QUERY:
        parameters.takeAttributes(body, exchange);
        return Statement.read(body, Dialect.MYSQL, exchange);
      case Mysql.PREPARE:
        Statement text = prepared.keep(LATEST, Statement.read(body, Dialect.MYSQL, exchange));
        exchange.operation("PREPARE");
        return text;
      case Mysql.EXECUTE:
      case Mysql.BULK_EXECUTE:
      case Mysql.FETCH:
        int id = body.i32le(0);
        Statement statement = prepared.find(id);
        if (statement == null) {
          statement = prepared.keep(id, Statement.unknown(id == LATEST ? "" : "#" + id));
        }
        if (code == Mysql.EXECUTE) {
          parameters.read(body, isWhole, statement, exchange);
        }
        statement.run(exchange);
        return statement;
      default:
        exchange.operation(code == Mysql.PING ? Statement.PING : "COMMAND");
        return null;
    }
  }

  @Override
  protected @Nullable Exchange reply(Bytes packet, Flow in) {
    int size = packet.u24le(0);
    int sequence = packet.u8(3);
    int first = packet.u8(HEADER_BYTES);
    boolean isRest = replyGoesOn;
    replyGoesOn = size == Mysql.FULL;
    packet.skip(HEADER_BYTES);
    if (isLoggingIn || (!hasCommands && sequence == 0)) {
      hasGreeted = true;
      isLoggingIn = first != Mysql.OK && first != Mysql.ERROR;
      return first == Mysql.ERROR
          ? Reply.fail(conversation.beginAtOpening(in).operation("CONNECT"), packet)
          : null;
    }
    Exchange oldest = conversation.oldest();
    if ((oldest == null || !oldest.isReplied()) && reply.isLateEof(packet, size, sequence)) {
      return null;
    }
    Exchange exchange = conversation.answered(in);
    if (exchange == null) {
      return null;
    }
    Command command = commandOf(exchange);
    if (!exchange.isReplied()) {

      nextSequence = command.replySequence;
      reply.start(command.code, command.statement, exchange.replied());
    }
    if (checksSequence && sequence != (nextSequence & 0xFF) && first != Mysql.ERROR) {
      confuse(in);
      return null;
    }
    nextSequence = sequence + 1;
    boolean isBeforeEof = in.u24le(HEADER_BYTES + size) == Reply.OLD_EOF_BYTES;
    return !isRest && reply.endsWith(packet, size, isBeforeEof, exchange) ? exchange : null;
  }

  private void confuse(Flow in) {
    isConfused = true;
    conversation.losePlace(in);
  }

  private static Command commandOf(Exchange exchange) {
    Object command = exchange.attachment();
    return command instanceof Command ? (Command) command : new Command(Mysql.PING, null);
  }

  /** What a reply must know of its request. */
  private static final class Command {
    final int code;
    final @Nullable Statement statement;
    int replySequence = 1;

    Command(int code, @Nullable Statement statement) {
      this.code = code;
      this.statement = statement;
    }
  }
}

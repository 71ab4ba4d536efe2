package io.chainstitch.wire.postgresql;

import static io.chainstitch.wire.postgresql.Postgresql.HEADER_BYTES;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.sql.Dialect;
import io.chainstitch.wire.sql.Prepared;
import io.chainstitch.wire.sql.Statement;
import io.chainstitch.wire.support.Text;
import org.jspecify.annotations.Nullable;

/** One connection to PostgreSQL. */
final class PostgresqlDecoder extends Framed {
  private static final int KEPT_BYTES = 1 << 16;
  private static final int KEPT_REPLY_BYTES = 1 << 14;
  private static final int STATE_CHARS = 5;

  // The types of the replies that end a call.
  private static final String READY = "Z";
  private static final String COMPLETE = "CIs";

  private final Prepared prepared = new Prepared();
  private final Bytes part = new Bytes();

  /** The call whose messages the client is sending. */
  private @Nullable Call forming;

  /** The latest call since a Sync. */
  private @Nullable Call unsynced;

  private @Nullable Statement unnamed;
  private @Nullable Statement bound;
  private long boundPortal;
  private boolean awaitsEncryption;
  private boolean isLoggingIn;
  private boolean isSkipping;

  PostgresqlDecoder(Conversation conversation) {
    super(conversation, KEPT_BYTES);
  }

  @Override
  protected long size(Flow in) {
    if (!in.isFromClient() && awaitsEncryption && in.u8(0) != 'E') {
      return 1;
    } else if (in.size() < HEADER_BYTES) {
      return MORE;
    } else if (in.isFromClient() && in.u16(0) == 0) {
      return in.i32(0) >= 8 ? in.i32(0) : INVALID;
    }
    return Postgresql.sizeAt(in, 0, in.isFromClient());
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
      return Postgresql.startsStatement(in) || Postgresql.isStartup(in);
    } else if (awaitsEncryption || (in.startsTurn() && in.size() < HEADER_BYTES)) {
      return true;
    }
    int overhang = Postgresql.overhang(in, false);
    return overhang == 0 || (overhang > 0 && in.startsTurn());
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    super.lostPlace(in, missingBytes);
    if (in.isFromClient()) {
      // Their Sync may be among the bytes that are missing, and so may another Parse.
      for (Exchange open = conversation.newest(); open != null; open = conversation.newest()) {
        if (callOf(open).endsAt.equals(READY)) {
          break;
        }
        open.lose();
      }
      forming = null;
      unsynced = null;
      unnamed = null;
      bound = null;
    } else {
      isSkipping = false;
      isLoggingIn = false;
      awaitsEncryption = false;
    }
  }

  @Override
  public void close(boolean hasClosed) {
    Exchange newest = conversation.newest();
    if (newest != null && newest.operation().isEmpty()) {
      newest.discard();
    }
  }

  @Override
  protected @Nullable Exchange request(Bytes message, Flow in) {
    int type = message.u8(0);
    int code = message.i32(4);
    message.skip(HEADER_BYTES);
    switch (type) {
      case 0:
        awaitsEncryption = code == Postgresql.TLS_REQUEST || code == Postgresql.GSS_REQUEST;
        isLoggingIn = true;
        break;
      case 'Q':
        Call query = form(in, "", READY);
        query.statement = Statement.read(message, Dialect.POSTGRESQL, query.exchange);
        sync(in);
        break;
      case 'F':
        form(in, "FUNCTION", READY);
        sync(in);
        break;
      case 'P':
        parse(message, form(in, "PREPARE", "1"));
        break;
      case 'B':
        bind(message, form(in, "BIND", "2"));
        break;
      case 'D':
        describe(message, form(in, "DESCRIBE", "Tn"));
        break;
      case 'E':
        execute(message, form(in, "EXECUTE", COMPLETE));
        break;
      case 'C':
        closeStatement(message, in);
        break;
      case 'H':
        forming = null;
        break;
      case 'S':
        sync(in);
        break;
      case 'c':
      case 'f':
        // The server ignores the Sync that was sent along with a COPY, so another one follows.
        Exchange copy = conversation.newest();
        unsynced = copy == null ? null : callOf(copy);
        break;
      default:
        break;
    }
    return null;
  }

  /** The call that this message belongs to, which would end at a reply of one of these types. */
  private Call form(Flow in, String operation, String endsAt) {
    if (forming == null) {
      forming = new Call(conversation.begin(in).operation(operation));
    }
    forming.endsAt = endsAt;
    unsynced = forming;
    return forming;
  }

  /** A Sync that follows no open call is answered too. It holds a place, with no operation. */
  private void sync(Flow in) {
    Call last = unsynced == null || unsynced.isAnswered ? form(in, "", READY) : unsynced;
    last.endsAt = READY;
    forming = null;
    unsynced = null;
  }

  private void parse(Bytes body, Call call) {
    int textAt = Text.afterZero(body, 0);
    long key = Text.hash(part.wrap(body, 0, textAt - 1));
    part.wrap(body, textAt, Text.afterZero(body, textAt) - textAt);
    Statement statement = Statement.read(part, Dialect.POSTGRESQL, call.exchange);
    if (textAt == 1) {
      unnamed = statement;
    } else {
      prepared.keep(key, statement);
    }
    call.statement = statement;
    call.exchange.operation("PREPARE");
  }

  private void bind(Bytes body, Call call) {
    boundPortal = Text.hash(takeName(body));
    Statement statement = statement(takeName(body));
    body.skip(2 + 2L * body.u16(0));
    statement.parameters = body.u16(0);
    Cells.add(body, statement, false, call.exchange.requestValues(), part);
    call.statement = statement;
    bound = statement;
  }

  private void describe(Bytes body, Call call) {
    if (call.statement == null && body.u8(0) == 'S') {
      body.skip(1);
      call.statement = statement(takeName(body));
    }
  }

  /** With no Bind, it fetches more rows from a portal. */
  private void execute(Bytes body, Call call) {
    if (call.statement == null && Text.hash(takeName(body)) == boundPortal) {
      call.statement = bound;
    }
    if (call.statement != null) {
      call.statement.run(call.exchange);
    }
    call.executes = true;
    forming = null;
  }

  private void closeStatement(Bytes body, Flow in) {
    if (body.u8(0) == 'S') {
      body.skip(1);
      prepared.forget(Text.hash(takeName(body)));
    }
    if (unsynced == null) {
      form(in, "CLOSE", "3");
    }
  }

  private Statement statement(Bytes name) {
    if (name.isEmpty()) {
      return unnamed == null ? Statement.unknown("") : unnamed;
    }
    long key = Text.hash(name);
    Statement known = prepared.find(key);
    return known != null
        ? known
        : prepared.keep(key, Statement.unknown(name.text(0, Text.MAX_NAME_BYTES)));
  }

  private Bytes takeName(Bytes body) {
    int end = Text.afterZero(body, 0);
    part.wrap(body, 0, end - 1);
    body.skip(end);
    return part;
  }

  @Override
  protected @Nullable Exchange reply(Bytes message, Flow in) {
    int type = message.u8(0);
    if (awaitsEncryption && type != 'E') {
      awaitsEncryption = false;
      if (type != 'N') {
        conversation.handOver();
      }
      return null;
    }
    message.skip(HEADER_BYTES);
    if (isLoggingIn) {
      isLoggingIn = type != 'Z' && type != 'E';
      return type == 'E'
          ? conversation.beginAtOpening(in).operation("CONNECT").status(state(message), true)
          : null;
    }
    // Notices, notifications and changed settings can come at any time.
    Exchange exchange = "NAS".indexOf(type) >= 0 ? null : conversation.answered(in);
    if (type == 'Z') {
      return ready(exchange, in);
    }
    return exchange == null ? null : answer(callOf(exchange.replied()), type, message);
  }

  private @Nullable Exchange answer(Call call, int type, Bytes body) {
    Statement statement = call.statement;
    if (type == 'E') {
      call.exchange.status(state(body), true);
      isSkipping = true;
      boolean isFatal = body.has(0, "SFATAL") || body.has(0, "SPANIC");
      return call.endsAt.equals(READY) && !isFatal ? null : finish(call);
    } else if (statement != null && type == 'T') {
      Cells.describe(body, statement, part);
    } else if (statement != null && type == 'D' && call.rows++ < Statement.ROWS_READ) {
      statement.columns = body.u16(0);
      Cells.add(body, statement, true, call.exchange.replyValues(), part);
    } else if (statement != null && (type == 'C' || type == 'I')) {
      statement.learnVerb(body);
    }
    // W starts replication, which goes on for ever.
    boolean ends = type == 'W' || (call != forming && call.endsAt.indexOf(type) >= 0);
    return ends ? finish(call) : null;
  }

  /** Ends the calls up to the first Sync. Any before the last were skipped after an error. */
  private @Nullable Exchange ready(@Nullable Exchange oldest, Flow in) {
    Exchange next = oldest;
    Exchange last = null;
    while (next != null && last == null) {
      Call call = callOf(next);
      next = next.newer();
      boolean isLast = call.endsAt.equals(READY);
      if (call.exchange.operation().isEmpty()) {
        call.exchange.discard();
      } else if (isSkipping && !call.exchange.failed()) {
        call.exchange.status("skipped", true);
      }
      if (isLast) {
        last = finish(call);
      } else if (isSkipping) {
        finish(call).end(in.timeUs());
      } else {
        call.exchange.lose();
      }
    }
    isSkipping = false;
    return last;
  }

  private Exchange finish(Call call) {
    call.isAnswered = true;
    forming = forming == call ? null : forming;
    if (call.executes && call.statement != null) {
      call.exchange.operation(call.statement.operation());
    }
    return call.exchange.failed() ? call.exchange : call.exchange.status(Exchange.OK, false);
  }

  /** The SQLSTATE among an error's fields. */
  private static String state(Bytes fields) {
    for (int at = 0; at < fields.size(); at = Text.afterZero(fields, at)) {
      if (fields.u8(at) == 'C'
          && Text.isName(fields, at + 1, STATE_CHARS)
          && fields.u8(at + 1 + STATE_CHARS) == 0) {
        return fields.text(at + 1, STATE_CHARS);
      }
    }
    return "ERROR";
  }

  private static Call callOf(Exchange exchange) {
    Object call = exchange.attachment();
    return call instanceof Call ? (Call) call : new Call(exchange);
  }

  /** What is known of an exchange until its reply has ended. */
  private static final class Call {
    final Exchange exchange;
    @Nullable Statement statement;
    String endsAt = READY;
    boolean executes;
    boolean isAnswered;
    int rows;

    Call(Exchange exchange) {
      this.exchange = exchange.attach(this);
    }
  }
}

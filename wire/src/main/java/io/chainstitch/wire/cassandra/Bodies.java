package io.chainstitch.wire.cassandra;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.sql.Dialect;
import io.chainstitch.wire.sql.Prepared;
import io.chainstitch.wire.sql.Statement;
import io.chainstitch.wire.support.Compression;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;

/** Reads statements, their parameters and their results out of envelopes. */
final class Bodies {
  static final int ID_BYTES = 16;

  // An envelope's flags.
  private static final int IS_COMPRESSED = 1;
  private static final int IS_TRACED = 2;
  private static final int HAS_PAYLOAD = 4;
  private static final int HAS_WARNINGS = 8;

  // A query's.
  private static final int HAS_VALUES = 1;
  private static final int NAMES_VALUES = 0x40;

  // Those of a list of columns.
  private static final int HAS_ONE_TABLE = 1;
  private static final int HAS_MORE_PAGES = 2;
  private static final int HAS_NO_NAMES = 4;
  private static final int HAS_NEW_ID = 8;

  private static final int ROWS = 2;
  private static final int PREPARED = 4;
  private static final int MAX_TYPE_DEPTH = 16;

  private final Prepared prepared;
  private final Bytes name = new Bytes();
  private final Bytes value = new Bytes();
  private Bytes in = value;
  private int version;

  Bodies(Prepared prepared) {
    this.prepared = prepared;
  }

  void request(Bytes envelope, Exchange exchange) {
    int opcode = envelope.u8(Cassandra.OPCODE_AT);
    int flags = open(envelope);
    for (int i = (flags & HAS_PAYLOAD) == 0 ? 0 : takeShort(); i > 0 && !in.isEmpty(); i--) {
      exchange.header(takeString(), takeValue());
    }
    if (opcode == Cassandra.BATCH) {
      batch(exchange);
      return;
    }
    Statement statement = opcode == Cassandra.EXECUTE ? takePrepared() : takeText(exchange);
    exchange.attach(statement);
    if (opcode == Cassandra.PREPARE) {
      exchange.operation("PREPARE");
      return;
    }
    if (opcode == Cassandra.EXECUTE && hasResultIds()) {
      takeString();
    }
    // The consistency, and flags that grew to four bytes in version 5.
    int flagsEnd = version < 5 ? 3 : 6;
    int queryFlags = in.u8(flagsEnd - 1);
    in.skip(flagsEnd);
    if ((queryFlags & HAS_VALUES) != 0) {
      takeParameters(statement, (queryFlags & NAMES_VALUES) != 0, exchange.requestValues());
    }
    statement.run(exchange);
    if (opcode == Cassandra.QUERY && exchange.operation().equals(Statement.PING)) {
      // CQL has no empty statement, so this one could not be unpacked.
      exchange.operation("QUERY");
    }
  }

  void reply(Bytes envelope, Exchange exchange) {
    int opcode = envelope.u8(Cassandra.OPCODE_AT);
    exchange.status(opcode == Cassandra.ERROR ? "ERROR" : Exchange.OK, opcode == Cassandra.ERROR);
    Object asked = exchange.attachment();
    if (opcode != Cassandra.RESULT || !(asked instanceof Statement)) {
      return;
    }
    int flags = open(envelope);
    in.skip((flags & IS_TRACED) == 0 ? 0 : Scalars.UUID_BYTES);
    for (int i = (flags & HAS_WARNINGS) == 0 ? 0 : takeShort(); i > 0 && !in.isEmpty(); i--) {
      takeString();
    }
    for (int i = (flags & HAS_PAYLOAD) == 0 ? 0 : takeShort(); i > 0 && !in.isEmpty(); i--) {
      takeString();
      takeValue();
    }
    int kind = takeInt();
    Statement statement = (Statement) asked;
    if (kind == PREPARED) {
      prepared.keep(Text.hash(takeString()), statement);
      if (hasResultIds()) {
        takeString();
      }
      takeColumns(statement, true);
      takeColumns(statement, false);
    } else if (kind == ROWS) {
      takeRows(statement, exchange);
    }
  }

  private void batch(Exchange exchange) {
    in.skip(1);
    for (int i = Math.min(takeShort(), Statement.ROWS_READ); i > 0 && !in.isEmpty(); i--) {
      boolean isText = in.u8(0) == 0;
      in.skip(1);
      takeParameters(isText ? takeText(exchange) : takePrepared(), false, exchange.requestValues());
    }
    exchange.operation("BATCH");
  }

  /** Goes to the body, and gives the envelope's flags. */
  private int open(Bytes envelope) {
    version = envelope.u8(0) & ~Cassandra.IS_REPLY;
    int flags = envelope.u8(1);
    in = envelope;
    in.skip(Cassandra.HEADER_BYTES);
    // Version 5 packs its segments instead. LZ4's size starts with a zero, and Snappy's cannot.
    if ((flags & IS_COMPRESSED) != 0 && version != 5 && version != 6) {
      boolean isLz4 = in.u8(0) == 0;
      long size = isLz4 ? takeInt() : value.wrap(in, 0, in.size()).takeVarint();
      in = (isLz4 ? Compression.LZ4 : Compression.SNAPPY).unpack(in, size);
    }
    return flags;
  }

  private boolean hasResultIds() {
    return version >= 5 && version != 65;
  }

  private Statement takeText(Exchange exchange) {
    return Statement.read(takeValue(), Dialect.CQL, exchange);
  }

  private Statement takePrepared() {
    long key = Text.hash(takeString());
    Statement known = prepared.find(key);
    return known != null
        ? known
        : prepared.keep(key, Statement.unknown("#" + Integer.toHexString(name.i32(0))));
  }

  private void takeParameters(Statement statement, boolean areNamed, Values values) {
    statement.parameters = takeShort();
    for (int i = 0; i < statement.parameters && !in.isEmpty(); i++) {
      int field = areNamed ? Contents.field(Values.TOP, takeString()) : Scalars.at(i);
      takeCell(values, statement.showsParameter(i) ? field : Values.SECRET);
    }
  }

  private void takeRows(Statement statement, Exchange exchange) {
    takeColumns(statement, false);
    if (statement.isUnknown()) {
      exchange.operation(statement.operation());
    }
    long cells = (long) Math.min(takeInt(), Statement.ROWS_READ) * statement.columns;
    for (int i = 0; i < cells && !in.isEmpty() && !exchange.replyValues().isFull(); i++) {
      int column = i % statement.columns;
      takeCell(
          exchange.replyValues(),
          statement.showsColumn(column) ? Scalars.at(column) : Values.SECRET);
    }
  }

  private void takeCell(Values values, int field) {
    int size = in.i32(0);
    if (takeValue().size() == size && field != Values.SECRET) {
      Scalars.addUntyped(values, field, value);
    }
  }

  /** The names and types of a statement's parameters, or of its result's columns. */
  private void takeColumns(Statement statement, boolean areParameters) {
    int flags = takeInt();
    int count = Math.max(0, Math.min(takeInt(), Short.MAX_VALUE));
    if (areParameters) {
      in.skip(version >= 4 ? 2L * takeInt() : 0);
    } else {
      statement.columns = count;
    }
    if ((flags & HAS_MORE_PAGES) != 0) {
      takeValue();
    }
    skipStrings((flags & HAS_NEW_ID) == 0 ? 0 : 1);
    if ((flags & HAS_NO_NAMES) != 0) {
      return;
    }
    boolean hasOneTable = (flags & HAS_ONE_TABLE) != 0;
    skipStrings(hasOneTable ? 2 : 0);
    for (int i = 0; i < count && !in.isEmpty(); i++) {
      skipStrings(hasOneTable ? 0 : 2);
      if (areParameters) {
        statement.nameParameter(i, takeString());
      } else {
        statement.nameColumn(i, takeString());
      }
      skipType(0);
    }
  }

  private void skipType(int depth) {
    int type = takeShort();
    // A custom type has a name, a list or a set one inner type, and a map two.
    skipStrings(type == 0 ? 1 : 0);
    int inner = type == 0x20 || type == 0x22 ? 1 : type == 0x21 ? 2 : 0;
    boolean isUsers = type == 0x30;
    if (isUsers || type == 0x31) {
      skipStrings(isUsers ? 2 : 0);
      inner = takeShort();
    }
    for (int i = 0; i < inner && !in.isEmpty() && depth < MAX_TYPE_DEPTH; i++) {
      skipStrings(isUsers ? 1 : 0);
      skipType(depth + 1);
    }
  }

  private void skipStrings(int count) {
    for (int i = 0; i < count; i++) {
      takeString();
    }
  }

  private Bytes takeString() {
    return take(takeShort(), name);
  }

  private Bytes takeValue() {
    return take(Math.max(0, takeInt()), value);
  }

  private Bytes take(int size, Bytes into) {
    into.wrap(in, 0, size);
    in.skip(size);
    return into;
  }

  private int takeShort() {
    int number = in.u16(0);
    in.skip(Short.BYTES);
    return number;
  }

  private int takeInt() {
    int number = in.i32(0);
    in.skip(Integer.BYTES);
    return number;
  }
}

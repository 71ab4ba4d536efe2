package io.chainstitch.wire.mysql;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.sql.Prepared;
import io.chainstitch.wire.sql.Statement;
import io.chainstitch.wire.support.Scalars;
import org.jspecify.annotations.Nullable;

/** Follows the reply that is under way on a connection, to find where it ends. */
final class Reply {
  /** The OK packet that newer servers send in its place has at least 7. */
  static final int OLD_EOF_BYTES = 5;

  private static final int WANTS_FILE = 0xFB;
  private static final int PROGRESS = 0xFFFF;
  private static final int MORE_RESULTS = 0x08;
  private static final int HAS_CURSOR = 0x40;
  private static final int UNSIGNED_FLAG = 0x20;

  private enum Expecting {
    RESULT,
    COLUMNS,
    FIRST_ROW,
    ROWS,
    DEFINITIONS,
    LOGIN
  }

  /** The client is sending a file for LOAD DATA LOCAL, which an empty packet ends. */
  boolean isUploading;

  private final Prepared prepared;
  private final Bytes cell = new Bytes();
  private Expecting expecting = Expecting.RESULT;
  private @Nullable Statement statement;
  private int code;
  private long definitionsLeft;
  private int rows;
  private boolean sendsOldEof;

  Reply(Prepared prepared) {
    this.prepared = prepared;
  }

  static Exchange fail(Exchange exchange, Bytes error) {
    return exchange.status(Integer.toString(error.u16le(1)), true);
  }

  void start(int command, @Nullable Statement asked, Exchange exchange) {
    code = command;
    statement = asked;
    rows = 0;
    boolean isList = command == Mysql.FETCH || command == Mysql.FIELD_LIST;
    expecting =
        isList ? Expecting.ROWS : command == Mysql.CHANGE_USER ? Expecting.LOGIN : Expecting.RESULT;
    exchange.status(Exchange.OK, false);
  }

  /** Whether this is the EOF after a prepared statement, which was not known to be coming. */
  boolean isLateEof(Bytes packet, int size, int sequence) {
    boolean isLate = code == Mysql.PREPARE && isOldEof(packet, size) && sequence != 1;
    sendsOldEof |= isLate;
    return isLate;
  }

  /** Takes the next packet after its header, and says whether it was the last. */
  boolean endsWith(Bytes packet, int size, boolean isBeforeEof, Exchange exchange) {
    if (packet.u8(0) == Mysql.ERROR) {
      // MariaDB reports a long statement's progress as an error.
      if (packet.u16le(1) == PROGRESS) {
        return false;
      }
      fail(exchange, packet);
      return true;
    }
    switch (expecting) {
      case RESULT:
        return result(packet, size, exchange);
      case COLUMNS:
        column(packet);
        expecting = definitionsLeft == 0 ? Expecting.FIRST_ROW : expecting;
        return false;
      case DEFINITIONS:
        return definition(packet, size, isBeforeEof);
      case LOGIN:
        return packet.u8(0) == Mysql.OK;
      default:
        return row(packet, size, exchange);
    }
  }

  private boolean result(Bytes packet, int size, Exchange exchange) {
    int first = packet.u8(0);
    if (code == Mysql.STATISTICS || first == Mysql.EOF) {
      return true;
    } else if (code == Mysql.PREPARE && statement != null) {
      prepared.keep(packet.i32le(1), statement);
      statement.columns = packet.u16le(5);
      statement.parameters = packet.u16le(7);
      definitionsLeft = (long) statement.columns + statement.parameters;
      expecting = Expecting.DEFINITIONS;
      return definitionsLeft == 0 || (size > 12 && packet.u8(12) == 0);
    } else if (first == Mysql.OK) {
      return (status(packet, exchange.replyValues()) & MORE_RESULTS) == 0;
    } else if (first == WANTS_FILE) {
      isUploading = true;
      return false;
    }
    rows = 0;
    definitionsLeft = Mysql.takeNumber(packet);
    // A zero after the count says that the client knows the columns already.
    boolean isDescribed = packet.isEmpty() || packet.u8(0) != 0;
    expecting = isDescribed ? Expecting.COLUMNS : Expecting.FIRST_ROW;
    if (statement != null) {
      statement.columns = (int) Math.max(0, Math.min(definitionsLeft, Character.MAX_VALUE));
      exchange.operation(statement.operation());
    }
    return false;
  }

  /** A prepared statement's parameters and then its columns, each perhaps followed by an EOF. */
  private boolean definition(Bytes packet, int size, boolean isBeforeEof) {
    if (isOldEof(packet, size)) {
      sendsOldEof = true;
      return definitionsLeft <= 0;
    }
    column(packet);
    return definitionsLeft <= 0 && !sendsOldEof && !isBeforeEof;
  }

  private void column(Bytes packet) {
    Statement described = statement;
    long index = described == null ? -1 : described.columns - definitionsLeft;
    definitionsLeft--;
    if (described == null || index < 0 || index >= Statement.MAX_FIELDS) {
      return;
    }
    if (code != Mysql.QUERY) {
      int count = Math.min(described.columns, Statement.MAX_FIELDS);
      if (described.columnTypes == null || described.columnTypes.length != count) {
        described.columnTypes = new char[count];
      }
      boolean isUnsigned = (packet.u8(packet.size() - 5) & UNSIGNED_FLAG) != 0;
      if (index < count) {
        described.columnTypes[(int) index] =
            (char) (packet.u8(packet.size() - 6) | (isUnsigned ? Parameters.UNSIGNED : 0));
      }
    }
    // The catalog, the schema and two names of the table come before the column's two.
    for (int i = 0; i < 5; i++) {
      Mysql.takeString(packet, cell);
    }
    int aliasBytes = cell.size();
    described.nameColumn((int) index, cell);
    if (Mysql.takeString(packet, cell) && cell.size() != aliasBytes) {
      described.nameColumn((int) index, cell);
    }
  }

  private boolean row(Bytes packet, int size, Exchange exchange) {
    boolean isFirst = expecting == Expecting.FIRST_ROW;
    expecting = Expecting.ROWS;
    if (packet.u8(0) != Mysql.EOF || size == Mysql.FULL) {
      if (statement != null && rows++ < Statement.ROWS_READ) {
        addCells(packet, statement, exchange.replyValues());
      }
      return false;
    }
    boolean isOld = isOldEof(packet, size);
    sendsOldEof = isOld;
    int status = isOld ? packet.u16le(3) : status(packet, exchange.replyValues());
    if (isFirst && isOld) {
      return (status & HAS_CURSOR) != 0;
    }
    expecting = Expecting.RESULT;
    return (status & MORE_RESULTS) == 0;
  }

  private void addCells(Bytes row, Statement asked, Values values) {
    char[] types = asked.columnTypes;
    if (code == Mysql.QUERY) {
      for (int i = 0; i < Statement.MAX_FIELDS && !row.isEmpty() && !values.isFull(); i++) {
        if (Mysql.takeString(row, cell) && asked.showsColumn(i)) {
          Contents.any(values, Scalars.at(i), cell);
        }
      }
    } else if (types != null) {
      // A zero, and then a bit for each NULL, from the third bit on.
      Bytes nulls = new Bytes().wrap(row, 1, (asked.columns + 9) / 8);
      row.skip(1 + nulls.size());
      for (int i = 0; i < types.length && !values.isFull(); i++) {
        if (!Parameters.isNull(nulls, i + 2)) {
          Parameters.takeValue(row, types[i], cell, asked.showsColumn(i) ? values : null, i);
        }
      }
    }
  }

  /** The flags of an OK packet. The id of the row that it has inserted is a value. */
  private static int status(Bytes packet, Values values) {
    packet.skip(1);
    Mysql.takeNumber(packet);
    long insertedId = Mysql.takeNumber(packet);
    if (insertedId > 0) {
      values.add(Scalars.at(-1), insertedId);
    }
    return packet.u16le(0);
  }

  private static boolean isOldEof(Bytes packet, int size) {
    return packet.u8(0) == Mysql.EOF && size <= OLD_EOF_BYTES;
  }
}

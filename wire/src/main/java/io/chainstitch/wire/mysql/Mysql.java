package io.chainstitch.wire.mysql;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.sql.Dialect;
import io.chainstitch.wire.sql.Statement;
import io.chainstitch.wire.support.Text;

/** Tells MySQL by a server's greeting or refusal, or by a client's command. */
public final class Mysql implements Protocol {
  static final int HEADER_BYTES = 4;

  /** A packet of this size goes on in the next one. */
  static final int FULL = 0xFFFFFF;

  static final int QUIT = 0x01;
  static final int QUERY = 0x03;
  static final int FIELD_LIST = 0x04;
  static final int STATISTICS = 0x09;
  static final int PING = 0x0E;
  static final int CHANGE_USER = 0x11;
  static final int BINLOG_DUMP = 0x12;
  static final int PREPARE = 0x16;
  static final int EXECUTE = 0x17;
  static final int LONG_DATA = 0x18;
  static final int CLOSE = 0x19;
  static final int FETCH = 0x1C;
  static final int BINLOG_DUMP_GTID = 0x1E;
  static final int RESET_CONNECTION = 0x1F;
  static final int BULK_EXECUTE = 0xFA;

  static final int OK = 0x00;
  static final int EOF = 0xFE;
  static final int ERROR = 0xFF;

  private static final int GREETING = 10;
  private static final int CLOSE_BYTES = 9;

  @Override
  public String name() {
    return "mysql";
  }

  @Override
  public Match recognize(Flow in) {
    if (Frames.isLoneHeader(in) || (in.size() == CLOSE_BYTES && isClose(in, 0))) {
      return Match.MORE;
    } else if (in.u8(3) != 0 || in.size() <= HEADER_BYTES) {
      return Match.NO;
    } else if (isGreeting(in) || isRefusal(in)) {
      return Match.SERVER;
    }
    boolean isCommand = Frames.isFrame(in) ? startsCommand(Frames.start(in)) : startsCommand(in);
    return isCommand ? Match.CLIENT : Match.NO;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new MysqlDecoder(conversation);
  }

  static boolean isGreeting(Bytes in) {
    int versionEnd = in.indexOf(0, HEADER_BYTES);
    return in.u8(HEADER_BYTES) == GREETING
        && isOnePacket(in)
        && Text.isDigit(in.u8(HEADER_BYTES + 1))
        && versionEnd > 0
        && Text.isPrintable(in, HEADER_BYTES + 1, versionEnd - HEADER_BYTES - 1)
        && in.size() > versionEnd + 14
        && in.u8(versionEnd + 13) == 0;
  }

  /** An error in place of the greeting, such as 1040 for too many connections. */
  static boolean isRefusal(Bytes in) {
    int code = in.u16le(HEADER_BYTES + 1);
    return in.u8(HEADER_BYTES) == ERROR
        && isOnePacket(in)
        && code >= 1000
        && code < 12_000
        && Text.isPrintable(in, HEADER_BYTES + 3, 8);
  }

  /** Whether a command starts here that could hardly be anything else. */
  static boolean startsCommand(Bytes in) {
    int at = 0;
    while (isClose(in, at)) {
      at += CLOSE_BYTES;
    }
    int size = in.u24le(at);
    int command = in.u8(at + 3) == 0 && size > 0 ? in.u8(at + HEADER_BYTES) : -1;
    int bodyAt = at + HEADER_BYTES + 1;
    switch (command) {
      case QUERY:
      case PREPARE:
        Bytes text = new Bytes().wrap(in, bodyAt, size - 1);
        new Parameters().takeAttributes(text, null);
        return Statement.startsWithVerb(text, Dialect.MYSQL);
      case EXECUTE:
        // After the statement's id come its flags and a count that is always 1.
        return size >= 10 && in.u8(bodyAt + 4) < 0x10 && in.i32le(bodyAt + 5) == 1;
      case PING:
        return size == 1 && in.size() == bodyAt;
      default:
        return false;
    }
  }

  private static boolean isClose(Bytes in, int at) {
    return in.i32le(at) == CLOSE_BYTES - HEADER_BYTES && in.u8(at + HEADER_BYTES) == CLOSE;
  }

  static boolean isOnePacket(Bytes in) {
    return in.u24le(0) + HEADER_BYTES == in.size();
  }

  /** Takes a number whose first byte says how long it is. NULL is -1. */
  static long takeNumber(Bytes in) {
    int first = in.u8(0);
    long number = first == 0xFB ? -1 : first;
    int size = 1;
    if (first >= 0xFC) {
      size = first == 0xFC ? 3 : first == 0xFD ? 4 : 9;
      number = first == 0xFC ? in.u16le(1) : first == 0xFD ? in.u24le(1) : in.i64le(1);
    }
    in.skip(size);
    return number;
  }

  /** Takes a string after its size, and says whether all of it was there. */
  static boolean takeString(Bytes in, Bytes string) {
    boolean hasSize = !in.isEmpty();
    long size = Math.max(0, takeNumber(in));
    string.wrap(in, 0, size);
    in.skip(size);
    return hasSize && string.size() == size;
  }
}

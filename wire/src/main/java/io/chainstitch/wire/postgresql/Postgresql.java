package io.chainstitch.wire.postgresql;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.sql.Dialect;
import io.chainstitch.wire.sql.Statement;
import io.chainstitch.wire.support.Text;

/** Tells PostgreSQL by a client's first message, a query, or a batch of the extended protocol. */
public final class Postgresql implements Protocol {
  static final int HEADER_BYTES = 5;
  static final int TLS_REQUEST = 80877103;
  static final int GSS_REQUEST = 80877104;

  private static final int CANCEL_REQUEST = 80877102;
  private static final int MAX_STARTUP_BYTES = 10_000;
  private static final int MAX_MESSAGE_BYTES = 1 << 30;

  @Override
  public String name() {
    return "postgresql";
  }

  @Override
  public Match recognize(Flow in) {
    return isStartup(in) || startsStatement(in) ? Match.CLIENT : Match.NO;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new PostgresqlDecoder(conversation);
  }

  /** The messages that open a connection have no type, only a size and a version or a code. */
  static boolean isStartup(Bytes in) {
    int size = in.i32(0);
    int code = in.i32(4);
    if (code == TLS_REQUEST || code == GSS_REQUEST || code == CANCEL_REQUEST) {
      return size >= 8 && size <= MAX_STARTUP_BYTES;
    }
    // Kafka's Metadata request also has a size and then a 3.
    return code >> Byte.SIZE == 0x300
        && size <= MAX_STARTUP_BYTES
        && size == in.size()
        && in.u16(size - 2) == 0
        && Text.isName(in, 8, in.indexOf(0, 8) - 8)
        && Text.isLetter(in.u8(8));
  }

  /** The size of the message at an offset, with its header, or -1 if none can start there. */
  static int sizeAt(Bytes in, int at, boolean isFromClient) {
    int type = in.u8(at);
    int size = in.i32(at + 1);
    String bare = isFromClient ? "SHXc" : "123nsIc";
    String others = isFromClient ? "QPBEDCdfpF" : "DCTENSKRAtGHWdVv";
    boolean isValid =
        size == 4
            ? bare.indexOf(type) >= 0 || type == 'd' || type == 'p'
            : size > 4 && size < MAX_MESSAGE_BYTES && others.indexOf(type) >= 0;
    return isValid || (type == 'Z' && size == 5 && !isFromClient) ? size + 1 : -1;
  }

  /** How far past these bytes their last message ends, or -1 if they are not a row of messages. */
  static int overhang(Bytes in, boolean isFromClient) {
    int at = 0;
    while (at + HEADER_BYTES <= in.size()) {
      int size = sizeAt(in, at, isFromClient);
      if (size < 0) {
        return -1;
      }
      at += size;
    }
    return at == 0 ? -1 : Math.abs(at - in.size());
  }

  static boolean startsStatement(Bytes in) {
    int type = in.u8(0);
    int overhang = "QPBEDC".indexOf(type) < 0 ? -1 : overhang(in, true);
    if (overhang < 0) {
      return false;
    }
    int size = sizeAt(in, 0, true);
    if (type == 'Q' || type == 'P') {
      int textAt = type == 'Q' ? HEADER_BYTES : Text.afterZero(in, HEADER_BYTES);
      if (Statement.startsWithVerb(new Bytes().wrap(in, textAt, size), Dialect.POSTGRESQL)) {
        return true;
      }
    }
    if (type == 'Q') {
      return overhang == 0 && in.indexOf(0, HEADER_BYTES) == size - 1;
    }
    // A server's messages of types C, D and E are never followed by an empty S.
    return overhang == 0 ? in.has(in.size() - HEADER_BYTES, "S\0\0\0\4") : isLongBind(in);
  }

  /** A Bind to the unnamed portal, with formats that are each 0 or 1. */
  private static boolean isLongBind(Bytes in) {
    int formatsAt = Text.afterZero(in, HEADER_BYTES + 1);
    return in.u16(0) == 'B' << Byte.SIZE
        && in.u8(HEADER_BYTES) == 0
        && Text.isName(in, HEADER_BYTES + 1, formatsAt - HEADER_BYTES - 2)
        && in.u16(formatsAt) > 0
        && in.u16(formatsAt + 2) <= 1
        && in.u16(formatsAt + 2 + 2 * in.u16(formatsAt)) == in.u16(formatsAt);
  }
}

package io.chainstitch.wire.cassandra;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.sql.Dialect;
import io.chainstitch.wire.sql.Prepared;
import io.chainstitch.wire.sql.Statement;
import io.chainstitch.wire.support.Text;

/**
 * Tells Cassandra by a client's envelope. Unlike other protocols it has state: a driver prepares a
 * statement on one connection and runs it on all, under an id that is a hash of its text.
 */
public final class Cassandra implements Protocol {
  static final int HEADER_BYTES = 9;
  static final int OPCODE_AT = 4;
  static final int IS_REPLY = 0x80;

  static final int ERROR = 0;
  static final int QUERY = 7;
  static final int RESULT = 8;
  static final int PREPARE = 9;
  static final int EXECUTE = 10;
  static final int BATCH = 13;

  private static final int IS_BETA = 0x10;
  private static final int STARTUP = 1;
  private static final int OPTIONS = 5;
  private static final int LAST_OPCODE = 16;
  private static final int MAX_BODY_BYTES = 1 << 28;

  private final Prepared prepared = new Prepared();

  @Override
  public String name() {
    return "cassandra";
  }

  @Override
  public Match recognize(Flow in) {
    // A driver may write a segment's header on its own.
    if (in.size() <= Segments.PACKED_HEADER_BYTES && Segments.size(in) > 0) {
      return Match.MORE;
    }
    boolean isRequest =
        startsTalk(in) || (Segments.size(in) > 0 && isHeader(Segments.content(in), true));
    return isRequest ? Match.CLIENT : Match.NO;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new CassandraDecoder(conversation, new Bodies(prepared));
  }

  /** DataStax numbers its own versions from 65. */
  static boolean isHeader(Bytes in, boolean isFromClient) {
    int version = in.u8(0) - (isFromClient ? 0 : IS_REPLY);
    return ((version >= 3 && version <= 6) || version == 65 || version == 66)
        && in.size() >= HEADER_BYTES
        && in.u8(1) < 0x20
        && in.u8(OPCODE_AT) <= LAST_OPCODE
        && in.u32(OPCODE_AT + 1) < MAX_BODY_BYTES;
  }

  /** Released version 5 sends its statements only in segments, of which this would be a part. */
  static boolean isBare(Bytes in, boolean isFromClient) {
    int version = in.u8(0) & ~IS_REPLY;
    boolean isSegmented = version == 5 && (in.u8(1) & IS_BETA) == 0;
    int opcode = in.u8(OPCODE_AT);
    return isHeader(in, isFromClient) && !(isSegmented && opcode >= QUERY && opcode <= BATCH);
  }

  static long size(Bytes envelope) {
    return HEADER_BYTES + envelope.u32(OPCODE_AT + 1);
  }

  private static boolean startsTalk(Flow in) {
    if (!isBare(in, true)) {
      return false;
    }
    long size = size(in);
    int opcode = in.u8(OPCODE_AT);
    if (opcode == OPTIONS || opcode == STARTUP) {
      return size == in.size()
          && (opcode == OPTIONS ? size == HEADER_BYTES : Text.isName(in, 13, in.u16(11)));
    }
    boolean isStatement = opcode == QUERY || opcode == PREPARE;
    boolean isPlain = in.u8(1) == 0;
    if (isPlain && isStatement) {
      Bytes text = new Bytes().wrap(in, HEADER_BYTES + 4, in.u32(HEADER_BYTES));
      return Statement.startsWithVerb(text, Dialect.CQL);
    } else if (isPlain && opcode == EXECUTE && in.u16(HEADER_BYTES) == Bodies.ID_BYTES) {
      return size > HEADER_BYTES + Bodies.ID_BYTES;
    }
    return (isStatement || opcode == EXECUTE || opcode == BATCH)
        && size > HEADER_BYTES
        && size == in.size();
  }
}

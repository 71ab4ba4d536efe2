package io.chainstitch.wire.mongodb;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Protocol;

/** Tells MongoDB by the header of a request. */
public final class Mongodb implements Protocol {
  static final int HEADER_BYTES = 16;
  static final int ANSWERS_AT = 8;
  static final int OPCODE_AT = 12;

  static final int REPLY = 1;
  static final int QUERY = 2004;
  static final int GET_MORE = 2005;
  static final int COMPRESSED = 2012;
  static final int MESSAGE = 2013;

  private static final int FIRST_REQUEST = 2001;
  private static final int MAX_MESSAGE_BYTES = 1 << 26;

  @Override
  public String name() {
    return "mongodb";
  }

  @Override
  public Match recognize(Flow in) {
    boolean isRequest = isHeader(in) && in.i32le(ANSWERS_AT) == 0 && in.i32le(OPCODE_AT) != REPLY;
    return isRequest ? Match.CLIENT : Match.NO;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new MongodbDecoder(conversation);
  }

  static boolean isHeader(Bytes in) {
    int opcode = in.i32le(OPCODE_AT);
    return (opcode == REPLY || (opcode >= FIRST_REQUEST && opcode <= MESSAGE))
        && in.size() >= HEADER_BYTES
        && in.i32le(0) > HEADER_BYTES
        && in.i32le(0) < MAX_MESSAGE_BYTES;
  }
}

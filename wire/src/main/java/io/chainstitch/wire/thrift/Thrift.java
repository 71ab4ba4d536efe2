package io.chainstitch.wire.thrift;

import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Protocol;

/** Tells Thrift by the header of a call or a reply. */
public final class Thrift implements Protocol {
  @Override
  public String name() {
    return "thrift";
  }

  @Override
  public Match recognize(Flow in) {
    // Some transports write the frame's size, or each part of the header, on its own.
    boolean mayGrow = in.size() % Integer.BYTES == 0 && in.size() <= 8 && in.startsTurn();
    Header header = new Header();
    int size = header.read(in);
    if (size <= 0 || header.name.size() < 2) {
      return size == Header.MORE && mayGrow ? Match.MORE : Match.NO;
    }
    return header.kind == Header.CALL || header.kind == Header.ONE_WAY
        ? Match.CLIENT
        : Match.SERVER;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new ThriftDecoder(conversation);
  }
}

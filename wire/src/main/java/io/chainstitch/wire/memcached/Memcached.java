package io.chainstitch.wire.memcached;

import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Protocol;

/** Tells memcached by a command. Its binary protocol is one of its own under the same name. */
public final class Memcached implements Protocol {
  private final boolean isBinary;

  private Memcached(boolean isBinary) {
    this.isBinary = isBinary;
  }

  public static Memcached text() {
    return new Memcached(false);
  }

  public static Memcached binary() {
    return new Memcached(true);
  }

  @Override
  public String name() {
    return "memcached";
  }

  @Override
  public Match recognize(Flow in) {
    return (isBinary ? Packets.startsRequest(in) : Lines.startsCommand(in))
        ? Match.CLIENT
        : Match.NO;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return isBinary ? new Packets(conversation) : new Lines(conversation);
  }
}

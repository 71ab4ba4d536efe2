package io.chainstitch.wire;

import com.google.common.collect.ImmutableList;
import io.chainstitch.wire.decode.Protocol;

/** The protocols of databases, brokers and RPC. They are asked in order, after HTTP and TLS. */
final class Protocols {
  static final ImmutableList<Protocol> ALL = ImmutableList.of();

  private Protocols() {}
}

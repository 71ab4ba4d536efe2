package io.chainstitch.wire;

import com.google.common.collect.ImmutableList;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.postgresql.Postgresql;
import io.chainstitch.wire.mysql.Mysql;
import io.chainstitch.wire.redis.Redis;
import io.chainstitch.wire.dubbo.Dubbo;


/** The protocols of databases, brokers and RPC. They are asked in order, after HTTP and TLS. */
final class Protocols {
  static final ImmutableList<Protocol> ALL = ImmutableList.of(new Postgresql(), new Mysql(), new Redis(), new Dubbo());

  private Protocols() {}
}

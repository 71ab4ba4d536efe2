package io.chainstitch.wire;

import com.google.common.collect.ImmutableList;
import io.chainstitch.wire.cassandra.Cassandra;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.dns.Dns;
import io.chainstitch.wire.dubbo.Dubbo;
import io.chainstitch.wire.kafka.Kafka;
import io.chainstitch.wire.memcached.Memcached;
import io.chainstitch.wire.mongodb.Mongodb;
import io.chainstitch.wire.mysql.Mysql;
import io.chainstitch.wire.postgresql.Postgresql;
import io.chainstitch.wire.redis.Redis;
import io.chainstitch.wire.thrift.Thrift;

/** The protocols of databases, brokers and RPC. They are asked in order, after HTTP and TLS. */
final class Protocols {

  private Protocols() {}

  /** For one reader, since some remember what all of a capture's connections have shown. */
  static ImmutableList<Protocol> all() {
    return ImmutableList.of(
        new Dubbo(),
        new Postgresql(),
        new Mysql(),
        new Mongodb(),
        new Redis(),
        Memcached.text(),
        Memcached.binary(),
        new Cassandra(),
        new Thrift(),
        new Dns(),
        new Kafka());
  }
}

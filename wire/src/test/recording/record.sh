#!/usr/bin/env bash
# Records real clients and servers for the tests of the protocols' decoders: record.sh [NAME...]
#
# Each scene leaves NAME.pcap.gz, and NAME.txt, in which the client says what it did (RecordedTest
# has the form). It runs as root, in a network namespace of its own. It needs Maven, Debian's tcpdump,
# ethtool, postgresql, mariadb-server, redis-server, memcached, dnsmasq-base, bind9-dnsutils,
# thrift-compiler and python3-{psycopg,redis,pymemcache,pylibmc,thrift}, and on the PATH MongoDB's
# mongod and MySQL's mysqld and mysql (both are on conda-forge).
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
out=$here/../resources/io/chainstitch/wire/protocols
paths=${CLASS_PATHS:-$here/../../../target/recording}
server=127.0.41.2

if [ -z "${IN_NAMESPACE:-}" ]; then
  for profile in jdbc mongodb kafka kafka-2 dubbo cassandra; do
    [ -s "$paths/$profile.cp" ] ||
      mvn -q -f "$here/dependencies.xml" -P$profile dependency:build-classpath -Dmdep.outputFile="$paths/$profile.cp"
  done
  for name in ${@:-postgresql mariadb mysql redis memcached mongodb cassandra dubbo thrift kafka dns}; do
    IN_NAMESPACE=1 unshare --net "$0" "$name"
  done
  exit
fi

# Packets of the size that a real network has.
ip link set lo up mtu 1500
ethtool -K lo tso off gso off >/dev/null
work=$(mktemp -d)
chmod 777 "$work"
cd "$work"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$work"' EXIT

await() { timeout 300 bash -c "until $1 >/dev/null 2>&1; do sleep 0.3; done"; }
listens() { await "ss -Hltn sport = $1 | grep ."; }
python() { /usr/bin/python3 -B "$here/clients.py" "$@"; }

jvm=(java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC)
for package in java.lang java.math java.util java.io java.nio sun.nio.ch jdk.internal.misc jdk.internal.ref \
  java.util.concurrent java.util.concurrent.atomic java.lang.reflect java.net; do
  jvm+=("--add-opens=java.base/$package=ALL-UNNAMED")
done

# compile PROFILE CLASS
compile() {
  CLASSPATH=$work:$(cat "$paths/$1.cp")
  export CLASSPATH
  javac -J-XX:TieredStopAtLevel=1 -nowarn -proc:none -d . "$here/Said.java" "$here/$2.java"
}

# record NAME PORT COMMAND...: the command writes what it did to the file that SAID names.
record() {
  tcpdump -i lo --immediate-mode -B 65536 -s 2000 -U -w - "port $2" >"$1.pcap" 2>"$1.log" &
  local tcpdump=$!
  await "grep listening $1.log"
  SAID=$work/$1.txt "${@:3}"
  sleep 0.5
  kill $tcpdump
  wait $tcpdump
  gzip -9n <"$1.pcap" >"$out/$1.pcap.gz"
  cp "$1.txt" "$out"
}

postgresql() {
  PATH=$PATH:$(pg_config --bindir)
  echo hush-login >password
  setpriv --reuid nobody initdb -A scram-sha-256 --pwfile password -U shop -E UTF8 -D data >/dev/null
  setpriv --reuid nobody postgres -D data -h $server -k '' 2>/dev/null &
  await "pg_isready -h $server"
  record postgresql-psycopg 5432 python postgresql
  compile jdbc Jdbc
  record postgresql-jdbc 5432 "${jvm[@]}" Jdbc "jdbc:postgresql://$server/postgres?prepareThreshold=2"
}

users="create database shop;
create user shop identified by 'hush-login';
grant all on *.* to shop;"

mariadb() {
  mariadb-install-db --no-defaults --user=root --datadir="$work/data" --skip-test-db >/dev/null
  echo "$users" >users.sql
  mariadbd --no-defaults --user=root --datadir="$work/data" --socket="$work/socket" --bind-address=$server \
    --skip-name-resolve --init-file="$work/users.sql" 2>/dev/null &
  await "/usr/bin/mariadb --no-defaults -h $server -ushop -phush-login -e 'do 1'"
  compile jdbc Jdbc
  local url="jdbc:mariadb://$server/shop?allowMultiQueries=true&allowLocalInfile=true"
  record mariadb-text 3306 "${jvm[@]}" Jdbc "$url"
  record mariadb-prepared 3306 "${jvm[@]}" Jdbc "$url&useServerPrepStmts=true"
  record mariadb-compressed 3306 "${jvm[@]}" Jdbc "${url%&*}&useServerPrepStmts=true&useCompression=true"
}

mysql() {
  mysqld --no-defaults --initialize-insecure --user=root --datadir="$work/data" 2>/dev/null
  echo "$users" >users.sql
  mysqld --no-defaults --user=root --datadir="$work/data" --socket="$work/socket" --bind-address=$server \
    --mysqlx=0 --local-infile=1 --init-file="$work/users.sql" 2>/dev/null &
  listens 3306
  compile jdbc Jdbc
  local url="jdbc:mysql://$server/shop?sslMode=DISABLED&allowPublicKeyRetrieval=true&allowMultiQueries=true"
  url+="&allowLoadLocalInfile=true&useServerPrepStmts=true"
  record mysql-prepared 3306 "${jvm[@]}" Jdbc "$url&useCursorFetch=true"
  record mysql-compressed 3306 "${jvm[@]}" Jdbc "$url&useCompression=true"
  record mysql-zstd 3306 python mysql_zstd
}

redis() {
  redis-server --bind $server --requirepass hush-login --save '' >/dev/null &
  listens 6379
  record redis 6379 python redis2
  record redis-resp3 6379 python redis3
}

memcached() {
  /usr/bin/memcached -u nobody -l $server &
  listens 11211
  record memcached-text 11211 python memcached_text
  record memcached-meta 11211 python memcached_meta
  record memcached-binary 11211 python memcached_binary
}

mongodb() {
  mkdir data
  mongod --dbpath data --bind_ip $server --nounixsocket >mongod.out &
  listens 27017
  compile mongodb Mongo
  record mongodb 27017 "${jvm[@]}" Mongo "mongodb://$server" none snappy zlib zstd
}

cassandra() {
  compile cassandra Cql
  cat >cassandra.yaml <<END
{cluster_name: shop, partitioner: Murmur3Partitioner, endpoint_snitch: SimpleSnitch, commitlog_sync: periodic,
 commitlog_sync_period: 10s, listen_address: $server, rpc_address: $server, num_tokens: 1,
 write_request_timeout: 60s, read_request_timeout: 60s, range_request_timeout: 60s, request_timeout: 60s,
 seed_provider: [{class_name: org.apache.cassandra.locator.SimpleSeedProvider, parameters: [{seeds: $server}]}]}
END
  "${jvm[@]}" -Xmx1g -Dcassandra.config="file://$work/cassandra.yaml" -Dcassandra.storagedir="$work" \
    -Dcassandra-foreground=yes -Dcassandra.skip_wait_for_gossip_to_settle=0 \
    --add-exports=java.rmi/sun.rmi.registry=ALL-UNNAMED org.apache.cassandra.service.CassandraDaemon >server.out 2>&1 &
  listens 9042
  record cassandra-4 9042 "${jvm[@]}" Cql $server V4 none lz4 snappy >client.out
  record cassandra-5 9042 "${jvm[@]}" Cql $server V5 none lz4 >client.out
}

dubbo() {
  compile dubbo Dubbo
  for serialization in hessian2 fastjson2; do
    record dubbo-$serialization 20880 "${jvm[@]}" -Duser.home="$work" Dubbo $server $serialization >dubbo.out 2>&1
  done
}

thrift() {
  /usr/bin/thrift --gen py -out . "$here/shop.thrift"
  record thrift 9090 python thrift_all
}

kafka() {
  compile kafka Kafka
  printf '%s\n' process.roles=broker,controller node.id=1 "log.dirs=$work/data" controller.listener.names=CONTROLLER \
    "listeners=PLAINTEXT://$server:9092,CONTROLLER://$server:9093" "controller.quorum.voters=1@$server:9093" \
    offsets.topic.replication.factor=1 offsets.topic.num.partitions=1 group.initial.rebalance.delay.ms=0 \
    message.max.bytes=20000 >server.properties
  "${jvm[@]}" kafka.tools.StorageTool format -t MkU3OEVBNTcwNTJENDM2Qk -c server.properties >/dev/null 2>&1
  "${jvm[@]}" kafka.Kafka server.properties >server.out 2>&1 &
  listens 9092
  record kafka 9092 "${jvm[@]}" Kafka $server:9092 orders 2>client.out
  compile kafka-2 Kafka
  record kafka-2 9092 "${jvm[@]}" Kafka $server:9092 carts 2>client.out
}

dns() {
  dnsmasq --keep-in-foreground --conf-file=/dev/null --pid-file= --no-resolv --no-hosts --bind-interfaces \
    --listen-address=$server --local=/shop.test/ --host-record=cart.shop.test,10.0.0.7,fd00::7 \
    --srv-host=_cart._tcp.shop.test,cart.shop.test,80 &
  listens 53
  record dns 53 python dns
}

"$1"

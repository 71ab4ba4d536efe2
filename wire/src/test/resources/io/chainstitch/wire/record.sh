#!/usr/bin/env bash
# Remakes the captures in this folder from real traffic on loopback: record.sh [NAME...]
# Run it as root, with tcpdump and each scene's programs on the PATH.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
server=127.0.41.2
work=$(mktemp -d)
chmod 777 "$work"
cd "$work"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$work"' EXIT

await() { timeout 120 bash -c "until $1 >/dev/null 2>&1; do sleep 0.2; done"; }

# record NAME PORT COMMAND...
record() {
  tcpdump -i lo --immediate-mode -U -w - "(host $server and tcp port $2) or (host ::1 and tcp port 45080)" \
    >"$1.pcap" 2>"$1.log" &
  local tcpdump=$!
  await "grep listening $1.log"
  "${@:3}" || true
  sleep 0.5
  kill $tcpdump
  wait $tcpdump
  gzip -9n <"$1.pcap" >"$here/$1.pcap.gz"
}

# It stays up until the capture ends, so that its last request is still open then.
scene() {
  node "$here/record.js" "$1" >"$1.out" &
  await "grep done $1.out"
}

for name in ${@:-http http2 cql tls redis pgsql mysql mongo}; do
  case $name in
    http) record http 5000 scene http ;;
    http2) record http2 45051 scene http2 ;;
    cql) record cql 9042 scene cql ;;
    tls)
      openssl req -x509 -newkey ed25519 -nodes -subj /CN=shop -keyout key -out cert 2>/dev/null
      openssl s_server -accept $server:45443 -key key -cert cert -www >tls.out &
      await 'grep ACCEPT tls.out'
      record tls 45443 curl -sk --noproxy '*' -o /dev/null https://$server:45443/
      ;;
    redis)
      redis-server --bind $server --protected-mode no --save '' >/dev/null &
      await "redis-cli -h $server ping"
      record redis 6379 sh -c "printf '%s\n' 'set a b' 'incr a' 'blpop none 0.2' 'get a' | redis-cli -h $server"
      ;;
    pgsql)
      setpriv --reuid nobody initdb -A trust -U shop -D pg >/dev/null
      setpriv --reuid nobody postgres -D pg -h $server -k '' 2>/dev/null &
      await "pg_isready -h $server"
      echo 'select pg_sleep(0.05)' >script
      record pgsql 5432 sh -c "psql -o /dev/null -h $server -U shop postgres -c 'create table t (n int)' \
        -c 'select pg_sleep(0.2)' -c 'select * from missing' -c 'select generate_series(1, 2000)';
        pgbench -n -M prepared -t 2 -f script -h $server -U shop postgres >/dev/null"
      ;;
    mysql)
      mkdir my
      mariadbd --no-defaults --user=root --datadir="$work/my" --socket="$work/my.sock" --bind-address=$server \
        --skip-grant-tables 2>/dev/null &
      await "mariadb --no-defaults -h $server -e 'do 1'"
      record mysql 3306 sh -c "printf '%s;\n' 'create database shop' 'select sleep(0.2)' 'select * from shop.missing' \
        'select repeat(1, 40000)' | mariadb --no-defaults --force -h $server >/dev/null"
      ;;
    mongo)
      mkdir mongo
      mongod --dbpath mongo --bind_ip $server --nounixsocket >mongo.out &
      await 'grep -i "waiting for connections" mongo.out'
      record mongo 27017 node -e "(async () => {
        const client = await require('mongodb').MongoClient.connect('mongodb://$server/?directConnection=true');
        const shop = client.db('shop');
        await shop.collection('carts').insertOne({items: 2});
        await shop.collection('carts').findOne({\$where: 'sleep(200) || true'});
        await shop.command({unheardOf: 1}).catch(() => {});
        await client.close();
      })()"
      ;;
  esac
done

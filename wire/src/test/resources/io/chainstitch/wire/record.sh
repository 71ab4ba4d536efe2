#!/usr/bin/env bash
# Remakes three captures in this folder from real traffic on loopback: record.sh [NAME...]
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

for name in ${@:-http http2 tls}; do
  case $name in
    http) record http 5000 scene http ;;
    http2) record http2 45051 scene http2 ;;
    tls)
      openssl req -x509 -newkey ed25519 -nodes -subj /CN=shop -keyout key -out cert 2>/dev/null
      openssl s_server -accept $server:45443 -key key -cert cert -www >tls.out &
      await 'grep ACCEPT tls.out'
      record tls 45443 curl -sk --noproxy '*' -o /dev/null https://$server:45443/
      ;;
  esac
done

#!/usr/bin/env bash
# Remakes nginx.pcap.gz and nginx.log in this folder: real clients and a real nginx, mostly in TLS.
# Run it as root. It needs nginx, curl, openssl, node, java and tcpdump, and stays in a network of its own.
set -euo pipefail
[ -n "${ALONE:-}" ] || ALONE=yes exec unshare --net "$0"
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
cd "$work"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$work"' EXIT
ip link set lo up mtu 1500
unset http_proxy https_proxy HTTP_PROXY HTTPS_PROXY
await() { timeout 120 bash -c "until $1 >/dev/null 2>&1; do sleep 0.2; done"; }

openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=shop.test -addext subjectAltName=IP:127.0.0.2 -keyout key -out cert 2>/dev/null
keytool -importcert -noprompt -file cert -keystore trusted -storepass public 2>/dev/null
cat >nginx.conf <<'END'
daemon off; master_process off; pid pid; error_log error.log;
events {}
http {
  log_format truth '$server_port $remote_port $server_protocol $request_time $request_uri';
  access_log access.log truth;
  ssl_certificate cert; ssl_certificate_key key; ssl_protocols TLSv1.2 TLSv1.3;
  server {
    listen 127.0.0.2:443 ssl; listen 127.0.0.2:444 ssl http2; listen 127.0.0.2:80; listen 127.0.0.2:81 http2; listen 127.0.0.2:82 proxy_protocol;
    location / { proxy_pass http://unix:WORK/backend; }
  }
  server {
    listen 127.0.0.2:445 ssl; ssl_verify_client on; ssl_client_certificate cert;
    location / { proxy_pass http://unix:WORK/backend; }
  }
}
END
sed -i "s|WORK|$work|" nginx.conf
cat >Client.java <<'END'
import java.net.URI;
import java.net.http.*;
public class Client {
  public static void main(String[] urls) throws Exception {
    HttpClient client = HttpClient.newHttpClient();
    for (String url : urls) client.send(HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.discarding());
  }
}
END
# The path says how many milliseconds the reply takes.
node -e "require('http').createServer((ask, reply) => ask.resume().on('end', () =>
  setTimeout(() => reply.end('a'.repeat(ask.url.includes('long') ? 20000 : 40)), parseInt(ask.url.slice(1))))).listen('backend')" &
nginx -p . -c nginx.conf -e error.log &
tcpdump -i lo --immediate-mode -B 65536 -Z root -U -w nginx.pcap tcp 2>tcpdump.log &
tcpdump=$!
await 'grep listening tcpdump.log && test -e backend -a -e pid'

get() { curl -sk --resolve shop.test:443:127.0.0.2 "$@" >/dev/null; }
get 'https://shop.test/{1500,0,60long}'
get --tls-max 1.2 'https://shop.test/{30,0,60long}'
get -H 'Connection: close' 'https://shop.test/{30,0}'
get --data-binary "$(seq 2000)" 'https://shop.test/{30,0}'
get --cert cert --key key 'https://127.0.0.2:445/{30,0}'
get 'https://127.0.0.2:444/{30,0}'
get --tls-max 1.2 'https://127.0.0.2:444/{30,0}'
get 'http://127.0.0.2/{30,60long}'
get --http2-prior-knowledge 'http://127.0.0.2:81/60long'
get --haproxy-protocol 'http://127.0.0.2:82/{30,0}'
for port in 443 444; do
  java -Djavax.net.ssl.trustStore=trusted -Djavax.net.ssl.trustStorePassword=public Client.java https://127.0.0.2:$port/{30,0,60}
done
NODE_EXTRA_CA_CERTS=cert node -e "(async () => { for (const ms of [1500, 0, 30]) await (await fetch('https://127.0.0.2/' + ms)).text(); })()"
NODE_EXTRA_CA_CERTS=cert node -e "const session = require('http2').connect('https://127.0.0.2:444'); let left = 3;
  for (const ms of [30, 0, 60]) session.request({':path': '/' + ms}).resume().on('end', () => --left || session.close());"
sleep 0.5
kill $tcpdump
wait $tcpdump
gzip -9n <nginx.pcap >"$here/nginx.pcap.gz"
cp access.log "$here/nginx.log"

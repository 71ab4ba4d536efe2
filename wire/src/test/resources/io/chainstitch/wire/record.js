// Awkward traffic between a client and a server in one process: node record.js http | http2
// A pause is 50 ms, so that a test can tell which packet a time came from.
'use strict';
const {once} = require('node:events');
const http = require('node:http');
const http2 = require('node:http2');
const net = require('node:net');
const {setTimeout: wait} = require('node:timers/promises');

const [CLIENT, SERVER] = ['127.0.41.1', '127.0.41.2'];
const pause = () => wait(50);
const listen = (server, port, host = SERVER) => once(server.listen(port, host), 'listening');
const connect = (port, host = SERVER) =>
  net.connect({port, host, localAddress: host === SERVER ? CLIENT : host, noDelay: true}).on('error', () => {}).resume();
const head = (line, ...more) => [`${line} HTTP/1.1`, 'Host: shop', ...more, '', ''].join('\r\n');

async function send(socket, ...parts) {
  for (const part of parts) {
    socket.write(part);
    await pause();
  }
  await wait(150);
}

async function answer(request, reply) {
  await once(request.resume(), 'end');
  if (request.url === '/never') return;
  if (request.url === '/reset') return pause().then(() => request.socket.resetAndDestroy());
  if (request.url === '/broken') reply.statusCode = 500;
  if (request.url === '/head') reply.setHeader('content-length', 1000);
  if (request.url === '/slow' || request.url === '/until-close') {
    reply.write('first');
    await pause();
  }
  reply.end('last');
}

const SCENES = {
  async http() {
    const upgrade = (request, socket) => socket.write('HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\r\n');
    await listen(http.createServer(answer).on('upgrade', upgrade), 5000);
    await listen(http.createServer(answer), 45080, '::1');
    const kept = connect(5000);
    await send(kept, head('GET /cart/17?full=1', 'X-Request-Id: r-1'));
    await send(kept, 'GET /spl', head('it'));
    await send(kept, head('POST /upload', 'Content-Length: 4', 'Expect: 100-continue'), 'ab', 'cd');
    await send(kept, head('GET /slow'));
    await send(kept, head('HEAD /head'));
    await send(kept, head('GET /one') + head('GET /broken') + head('GET /two'));
    await send(kept, head('GET /reset'));
    await send(connect(5000), 'GET /until-close HTTP/1.0\r\n\r\n');
    await send(connect(5000), head('GET /socket', 'Connection: Upgrade', 'Upgrade: websocket'), Buffer.from('8900', 'hex'));
    await send(connect(45080, '::1'), head('GET /six'));
    await send(connect(5000), head('GET /never'));
  },

  async http2() {
    const GRPC = {':method': 'POST', 'content-type': 'application/grpc'};
    const server = http2.createServer().on('stream', async (stream, {':path': path}) => {
      stream.on('error', () => {}).resume();
      if (path === '/shop.Cart/Missing') return stream.respond({'grpc-status': '5'}, {endStream: true});
      if (path === '/reset') return stream.close(http2.constants.NGHTTP2_INTERNAL_ERROR);
      stream.respond({':status': path === '/broken' ? 503 : 200}, {waitForTrailers: path.startsWith('/shop')});
      stream.on('wantTrailers', () => stream.sendTrailers({'grpc-status': path.endsWith('Fail') ? '14' : '0'}));
      if (path === '/slow') await pause();
      stream.end(Buffer.alloc(5));
    });
    await listen(server, 45051);
    const session = http2.connect(`http://${SERVER}:45051`, {createConnection: () => connect(45051).pause()});
    const ask = (path, more) => new Promise((done) =>
      session.request({':path': path, ...more}, {endStream: false}).on('error', () => {}).on('close', done).resume().end(Buffer.alloc(5)));
    await Promise.all([ask('/slow'), ask('/items/7?a=1,2', {'x-request-id': 'r-2'}), ask('/broken')]);
    await pause();
    await Promise.all(['Get', 'Fail', 'Missing'].map((method) => ask(`/shop.Cart/${method}`, GRPC)));
    await ask('/long-headers', {cookie: '~'.repeat(17_000)});
    await ask('/reset');
    await ask('/shop.Cart/Get', GRPC);
  },
};

SCENES[process.argv[2]]().then(() => {
  console.log('done');
  setInterval(() => {}, 1000);
});

"""The scenes of record.sh that have clients in Python. Each says what it did, and what came of it."""
import logging
import os
import re
import socket
import subprocess
import sys
import threading
import time

SERVER = "127.0.41.2"
TRACE = "4bf92f3577b34da6a3ce929d0e0e4736"
LONG = "lorem ipsum " * 800
out = open(os.environ["SAID"], "w")


def said(operation, status="OK", asked=(), got=(), trace=""):
    print(operation, status, " ".join(map(str, asked)), " ".join(map(str, got)), trace, sep="|", file=out)


def also(*operations):
    print("also", *operations, sep="|", file=out)


def error_of(action):
    try:
        action()
    except Exception as error:
        return error
    raise AssertionError("it did not fail")


def talk(port):
    """For what the libraries do not speak: sends bytes, and reads up to the expected end."""
    connection = socket.create_connection((SERVER, port), timeout=20)

    def exchange(request, end):
        connection.sendall(request)
        reply = b""
        while not reply.endswith(end):
            reply += connection.recv(65536)
        return reply

    return exchange


def postgresql():
    import decimal
    import uuid
    import psycopg

    also("DEALLOCATE")
    login = f"host={SERVER} user=shop dbname=postgres password="
    assert "authentication failed" in str(error_of(lambda: psycopg.connect(login + "hush-wrong")))
    said("CONNECT", "28P01 failed")
    db = psycopg.connect(login + "hush-login", autocommit=True)
    db.execute("create table people (id int primary key, name text, password text, code uuid, debt numeric)")
    said("CREATE people")
    db.execute("insert into people (id, password, name) values (417, 'hush-1', 'ada')"
               f" /*traceparent='00-{TRACE}-00f067aa0ba902b7-01'*/")
    said("INSERT people", asked=[417, "ada"], trace=TRACE)
    code, debt = uuid.UUID(int=0x1234 << 100 | 77), decimal.Decimal("12345.60")
    db.execute("update people set code = %b, debt = %b, password = %s where id = %b", [code, debt, "hush-2", 417])
    said("UPDATE people", asked=[code, debt, 417])
    for binary in False, True, True:
        row = db.execute("select * from people where name = %s", ["ada"], prepare=True, binary=binary).fetchone()
        if not binary:
            said("PREPARE")
        said("SELECT people", asked=["ada"], got=[row[0], row[3], row[4]])
    said("INSERT people", error_of(lambda: db.execute("insert into people values (417)")).sqlstate + " failed")
    db.execute("")
    said("PING")
    with db.pipeline() as pipeline:
        for number in 501, 502, 503:
            db.execute("insert into people (id) values (%s)", [number])
            said("INSERT people", asked=[number])
        pipeline.sync()
        db.execute("delete from people where id = %s", [503])
        said("DELETE people", asked=[503])

    def fail_in_the_middle():
        with db.pipeline():
            db.execute("select pg_sleep(0.1)")
            db.execute("select * from missing where id = %s", [601])
            db.execute("select * from people where id = %s", [602])

    state = error_of(fail_in_the_middle).sqlstate
    said("SELECT")
    said("SELECT missing", state + " failed", asked=[601])
    said("SELECT people", "skipped failed", asked=[602])
    with db.cursor().copy("copy people (id, name) from stdin") as copy:
        for number in range(1000, 1200):
            copy.write_row([number, "someone"])
    said("COPY people")
    db.execute("listen news; notify news, 'fresh'")
    said("LISTEN")
    said("SELECT people", got=[db.execute("select id, name from people order by id").fetchone()[0]])
    error = error_of(lambda: db.execute("select pg_terminate_backend(pg_backend_pid())"))
    assert "administrator command" in str(error)
    said("SELECT", "57P01 failed")


def mysql_zstd():
    also("SELECT")
    script = (f"query_attributes traceparent 00-{TRACE}-00f067aa0ba902b7-01;\n"
              f"select id from shop.orders where id = 418 and note <> '{LONG}';\n"
              "select 52817, repeat('x', 90000) from shop.orders;\nselect * from shop.missing;\n")
    ran = subprocess.run(["mysql", "--no-defaults", "-h", SERVER, "-ushop", "-phush-login", "--ssl-mode=DISABLED",
                          "--get-server-public-key", "--compression-algorithms=zstd", "--commands", "-N"],
                         input=script, text=True, capture_output=True)
    said("SELECT orders", asked=[418], trace=TRACE)
    said("SELECT orders", got=[re.search(r"(\d+)\txxx", ran.stdout)[1]])
    said("SELECT missing", re.search(r"ERROR (\d+)", ran.stderr)[1] + " failed")


def redis2():
    import redis

    also("AUTH")
    error_of(redis.Redis(SERVER, password="hush-wrong").ping)
    said("AUTH", "WRONGPASS failed")
    db = redis.Redis(SERVER, password="hush-login", decode_responses=True)
    db.set("cart:417", '{"sku":"A-113","password":"hush-1"}')
    said("SET", asked=[417, "A-113"])
    assert "A-113" in db.get("cart:417")
    said("GET", asked=[417], got=["A-113"])
    db.hset("user:52", mapping={"password": "hush-2", "name": "ada"})
    said("HSET", asked=[52, "ada"])
    said("HGETALL", got=[db.hgetall("user:52")["name"]])
    db.hget("user:52", "password")
    said("HGET")
    db.set("session:hush-3", "hush-4")
    said("SET")
    said("LPUSH", str(error_of(lambda: db.lpush("cart:417", 1))).split()[0] + " failed")
    pipeline = db.pipeline(transaction=False)
    for number in range(700, 712):
        pipeline.incrby(f"count:{number}", number + 100)
    for number, total in zip(range(700, 712), pipeline.execute()):
        said("INCRBY", asked=[number], got=[total])
    db.pipeline().set("long", LONG).get("long").execute()
    for command in "MULTI", "SET", "GET", "EXEC":
        said(command)
    assert db.blpop("nothing", 0.1) is None
    said("BLPOP")
    subscriber = db.pubsub()
    subscriber.subscribe("news", "sport")
    said("SUBSCRIBE")
    while not subscriber.get_message(timeout=1):
        pass
    db.publish("news", "fresh")
    said("PUBLISH", asked=["fresh"])
    subscriber.ping()
    said("PING")
    while subscriber.get_message(timeout=0.3):
        pass
    db.rpush("words", "message", "news", "fresh")
    said("RPUSH")
    said("LRANGE", got=db.lrange("words", 0, -1))


def redis3():
    ask = talk(6379)
    ask(b"*5\r\n$5\r\nHELLO\r\n$1\r\n3\r\n$4\r\nAUTH\r\n$7\r\ndefault\r\n$10\r\nhush-login\r\n", b"*0\r\n")
    said("HELLO")
    ask(b"client tracking on\r\n", b"+OK\r\n")
    said("CLIENT")
    ask(b"GET price:417\r\n", b"_\r\n")
    said("GET", asked=[417])
    assert b">2" in ask(b"SET price:417 950\r\nECHO first\r\n", b"first\r\n")
    said("SET", asked=[417, 950])
    said("ECHO", got=["first"])
    ask(b"SUBSCRIBE news sport\r\n", b":2\r\n")
    said("SUBSCRIBE")
    assert b"message" in ask(b"PUBLISH news fresh\r\nHGETALL user:52\r\n", b"ada\r\n")
    said("PUBLISH")
    said("HGETALL", got=["ada"])
    ask(b"UNSUBSCRIBE\r\nECHO second\r\n", b"second\r\n")
    said("UNSUBSCRIBE")
    said("ECHO", got=["second"])
    ask(b"CLIENT REPLY SKIP\r\nINCR visits\r\nECHO third\r\n", b"third\r\n")
    said("CLIENT", "")
    said("INCR", "")
    said("ECHO", got=["third"])
    said("UNHEARD", ask(b"UNHEARD of\r\n", b"\r\n")[1:4].decode() + " failed")


def memcached_text():
    from pymemcache.client.base import Client

    cache = Client((SERVER, 11211), default_noreply=False, no_delay=True)
    cache.set("cart:417", "A-113")
    said("set", asked=[417, "A-113"])
    cache.set("long", LONG, noreply=True)
    said("set", "")
    said("get", asked=[417, 418], got=[cache.get_many(["cart:417", "cart:418", "long"])["cart:417"].decode()])
    assert not cache.add("cart:417", "B-2")
    said("add")
    cache.set("count:9", "4100")
    said("set")
    said("incr", got=[cache.incr("count:9", 17)])
    cache.cas("count:9", "1", cache.gets("count:9")[1])
    said("gets", got=[4117])
    said("cas")
    cache.set("session:hush-1", "hush-2")
    said("set")
    cache.stats()
    said("stats")
    cache.delete("cart:999")
    said("delete", asked=[999])
    assert "ClientError" in repr(error_of(lambda: cache.incr("cart:417", 1)))
    said("incr", "CLIENT_ERROR failed")


def memcached_meta():
    ask = talk(11211)
    ask(b"ms item:417 5 T90\r\nA-113\r\n", b"HD\r\n")
    said("ms", asked=[417, "A-113"])
    ask(b"mg item:417 v t\r\n", b"A-113\r\n")
    said("mg", asked=[417], got=["A-113"])
    ask(b"ms item:419 5 q\r\nB-226\r\nmg item:418 v q O1\r\nmg item:419 v q O2\r\nmg item:420 v q k\r\n"
        b"mg item:417 v q k\r\nmn\r\n", b"MN\r\n")
    said("ms", asked=[419])
    said("mg", asked=[418])
    said("mg", asked=[419], got=["B-226"])
    said("mg", asked=[420])
    said("mg", asked=[417], got=["A-113"])
    said("mn")
    ask(b"ma count:1 N0 J7700 v\r\n", b"7700\r\n")
    said("ma", got=[7700])
    ask(b"md item:1\r\n", b"NF\r\n")
    said("md")
    said("command", ask(b"unheard\r\n", b"\r\n").decode().strip() + " failed")


def memcached_binary():
    import pylibmc

    also("noop")
    cache = pylibmc.Client([SERVER], binary=True, behaviors={"tcp_nodelay": True})
    cache.set("part:417", "A-113")
    said("set", asked=[417, "A-113"])
    cache.set("part:419", LONG)
    said("set", asked=[419])
    found = cache.get_multi(["part:416", "part:417", "part:418", "part:419"])
    for number in range(416, 420):
        said("get", asked=[number], got=[found["part:417"]] if number == 417 else [])
    cache.get_stats()
    said("stats")
    cache.delete("part:1")
    said("delete")
    error_of(lambda: cache.incr("part:417"))
    said("incr", "6 failed")


def thrift_all():
    sys.path.append(".")
    logging.disable()
    from shop import Shop
    from shop.ttypes import Cart, Line, Missing
    from thrift.protocol import TBinaryProtocol, TCompactProtocol, THeaderProtocol
    from thrift.transport import TSocket, TTransport

    class Handler:
        def getCart(self, number, user):
            if number == 404:
                raise Missing("gone")
            return Cart(number, [Line("A-113", 2500, True, 9.75)] * 20, {}, {-300}, LONG.encode())

        def login(self, user, password):
            return "hush-2"

        def crash(self):
            raise RuntimeError()

        putCart = note = lambda self, anything: None

    def old(transport):
        protocol = TBinaryProtocol.TBinaryProtocol(transport, strictWrite=False)
        read = protocol.readMessageBegin
        # In this form the library leaves the name as bytes.
        protocol.readMessageBegin = lambda: (lambda name, *rest: (name.decode(), *rest))(*read())
        return protocol

    def header(transport):
        return THeaderProtocol.THeaderProtocol(transport, [0])

    def serve(protocol):
        try:
            while True:
                Shop.Processor(Handler()).process(protocol, protocol)
        except TTransport.TTransportException:
            pass

    listener = TSocket.TServerSocket(SERVER, 9090)
    listener.listen()
    ways = [(protocol, transport) for transport in (TTransport.TBufferedTransport, TTransport.TFramedTransport)
            for protocol in (TBinaryProtocol.TBinaryProtocol, TCompactProtocol.TCompactProtocol, old)]
    for way, (protocol, transport) in enumerate(ways + [(header, lambda plain: plain)]):
        connection = TSocket.TSocket(SERVER, 9090)
        connection.open()
        threading.Thread(target=serve, args=[protocol(transport(listener.accept()))], daemon=True).start()
        shop = Shop.Client(protocol(transport(connection)))
        cart = shop.getCart(9000000000 + way, "ada")
        said("getCart", asked=[9000000000 + way, "ada"], got=[cart.id, "A-113", 2500, cart.lines[0].price])
        shop.note("fresh")
        said("note", "", asked=["fresh"])
        shop.putCart(Cart(-417, [], {"password": "hush-3", "colour": "teal"}, set(), b""))
        said("putCart", asked=[-417, "teal"])
        assert isinstance(error_of(lambda: shop.getCart(404, "")), Missing)
        said("getCart", "exception failed", asked=[404])
        shop._seqid = 70000
        shop.login("ada", "hush-1")
        said("login")
        error_of(shop.crash)
        said("crash", "exception failed")
        connection.close()


def dns():
    for transport in "+notcp", "+tcp":
        for kind, name in [("A", "cart.shop.test"), ("AAAA", "cart.shop.test"), ("SRV", "_cart._tcp.shop.test"),
                           ("A", "missing.shop.test"), ("TXT", "elsewhere.test")]:
            options = ["+noedns"] if kind == "AAAA" else []
            answer = subprocess.check_output(["dig", "@" + SERVER, transport, *options, kind, name], text=True)
            status = re.search(r"status: (\w+)", answer)[1]
            said(kind, {"NOERROR": "OK", "NXDOMAIN": status}.get(status, status + " failed"), asked=[name])


globals()[sys.argv[1]]()
out.close()
time.sleep(0.1)

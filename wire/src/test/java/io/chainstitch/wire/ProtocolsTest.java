package io.chainstitch.wire;

import static io.chainstitch.wire.DatabaseVariantsTest.int32;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.wire.Heard.Call;
import io.chainstitch.wire.Recording.Link;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What no decoder may claim, and forms that the recorded clients do not use. */
class ProtocolsTest {
  private static final String QUESTION = "\4cart\4test\0\0\1\0\1";

  private final Recording recording = new Recording();

  @Test
  void noneClaimsRandomOrSparseBytes() {
    Random random = new Random(1);
    for (int connection = 0; connection < 4_000; connection++) {
      Link link = connection % 2 == 0 ? recording.connect(7000) : recording.older(7000);
      for (int turn = 0; turn < 3; turn++) {
        link.send(noise(random)).reply(noise(random));
      }
      recording.udp(7000).send(noise(random)).reply(noise(random));
      link.close();
    }

    assertThat(protocols()).isSubsetOf("tcp", "tls");
  }

  /** The lines of a talk in turn, from the server's greeting on. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "+OK POP3 ready|AUTH PLAIN|+ |QUIT|+OK bye",
        "220 mail ready|EHLO shop|250 OK|RSET|250 OK|quit|221 bye",
        "220 ftp ready|AUTH TLS|502 no|TYPE I|200 OK",
        "* OK IMAP ready|a1 SELECT inbox|a1 OK",
        "INFO {}|CONNECT {}|+OK|PING|PONG|PING|PONG",
        "|put 0 0 60 2|INSERTED 1|delete 1|DELETED",
        "|SSH-2.0-client|SSH-2.0-server"
      })
  void noneClaimsOtherProtocolsOfLines(String talk) {
    String[] lines = talk.split("\\|", -1);
    Link link = recording.connect(7000);
    for (int i = lines[0].isEmpty() ? 1 : 0; i < lines.length; i++) {
      link = i % 2 == 0 ? link.reply(lines[i] + "\r\n") : link.send(lines[i] + "\r\n");
    }
    link.close();

    assertThat(protocols()).isSubsetOf("tcp");
  }

  @Test
  void redisAndMemcachedShareWordsAndAreToldApart() {
    recording.connect(1).send("set k v\r\n").reply("+OK\r\n");
    recording.connect(2).send("set k 0 0 1\r\nv\r\n").reply("STORED\r\n");
    recording.connect(3).send("GET k\r\n").reply("$-1\r\n");
    recording.connect(4).send("get k\r\n").reply("END\r\n");
    recording.connect(5).send("get k\r\n").reply("$-1\r\n").send("get k\r\n").reply("$-1\r\n");

    assertThat(protocols())
        .containsExactly("redis", "memcached", "redis", "memcached", "redis", "redis");
  }

  @Test
  void redisStepsOverAttributesMonitorsAndReplication() {
    String get = "*2\r\n$3\r\nGET\r\n$1\r\nk\r\n";
    recording
        .older(6379)
        .send(get + get)
        .reply("|1\r\n+ttl\r\n*2\r\n:1\r\n:2\r\n$3\r\n417\r\n")
        .reply("!9\r\nLOADING x\r\n");
    recording
        .older(6379)
        .send("*1\r\n$7\r\nMONITOR\r\n")
        .reply("+OK\r\n")
        .send("*1\r\n$4\r\nPING\r\n")
        .reply("+1714564800.000001 [0 10.0.0.1:4] \"get\" \"k\"\r\n-NOPERM no\r\n");
    recording
        .older(6379)
        .send("*3\r\n$8\r\nREPLCONF\r\n$3\r\nACK\r\n$1\r\n7\r\n")
        .reply(get)
        .close();
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes())
        .containsExactly("GET OK", "GET LOADING failed", "MONITOR OK", "PING NOPERM failed");
    assertThat(heard.calls().get(0).replyHas("417")).isTrue();
  }

  @Test
  void aGapInsideALongValueCostsNothing() {
    String part = "x".repeat(1_400);
    recording
        .older(6379)
        .send("*2\r\n$3\r\nGET\r\n$1\r\na\r\n*2\r\n$4\r\nINCR\r\n$1\r\na\r\n")
        .reply("$4200\r\n" + part)
        .dropped()
        .reply(part)
        .reply(part + "\r\n-ERR no number\r\n")
        .close();

    assertThat(Heard.of(recording).outcomes()).containsExactly("GET OK", "INCR ERR failed");
  }

  @Test
  void dnsTimesAQueryFromItsFirstTryAndFailsOneWithNoAnswer() {
    String query = "\0\7\1\0\0\1\0\0\0\0\0\0" + QUESTION;
    recording
        .udp(53)
        .send(query)
        .pause(2_000)
        .send(query)
        .reply("\0\7\201\202\0\1\0\0\0\0\0\0" + QUESTION);
    recording.udp(53).send(query).pause(120_000);
    recording.udp(5353).send("\0\0\0\0\0\1\0\0\0\0\0\0" + QUESTION).pause(120_000).send("x");
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).containsExactly("A SERVFAIL failed", "A no reply failed");
    assertThat(heard.calls().get(0).exchange())
        .matches(exchange -> exchange.endUs() - exchange.startUs() == 2_002_000);
  }

  @Test
  void dubboReadsAGenericCallInJsonAndAnErrorOfTheServer() {
    String body =
        "\"2.0.2\"\n\"shop.Cart\"\n\"1\"\n\"$invoke\"\n"
            + "\"Ljava/lang/String;[Ljava/lang/String;[Ljava/lang/Object;\"\n"
            + "\"get\"\n[\"long\"]\n[417]\n{\"path\":\"x\",\"x-request-id\":\"r-1\"}\n";
    String id = "\377\0\0\0\0\0\0\1";
    recording
        .older(20880)
        .send("\332\273\306\0" + id + int32(body.length()) + body)
        .reply("\332\273\6d" + id + int32(0));
    List<Call> calls = Heard.of(recording).calls();

    assertThat(calls).extracting(Call::outcome).containsExactly("shop.Cart/get 100 failed");
    assertThat(calls.get(0).requestHas("417")).isTrue();
    assertThat(calls.get(0).exchange().requestId()).isEqualTo("r-1");
    assertThat(calls.get(0).id()).matches("\\d+-\\d+-\\d+");
  }

  @Test
  void thriftPairsMultiplexedCallsThatAreAnsweredOutOfOrder() {
    recording
        .older(9090)
        .send(thrift(1, "Shop:get", 5, "\0").substring(0, 4))
        .send(thrift(1, "Shop:get", 5, "\0").substring(4) + thrift(1, "Shop:put", 6, "\0"))
        .reply(thrift(3, "put", 6, "\0"))
        .reply(thrift(2, "get", 5, "\10\0\0\0\0\1\241\0"));

    assertThat(Heard.of(recording).outcomes())
        .containsExactly("Shop:get OK", "Shop:put exception failed");
  }

  @Test
  void kafkaDropsAFetchThatWaitsUntilTheConnectionCloses() {
    String fetch = "\0\1\0\4" + int32(7) + "\0\4shop" + "\0".repeat(21);
    String heartbeat = "\0\14\0\1" + int32(8) + "\0\4shop" + "\0".repeat(8);
    recording
        .older(9092)
        .send(int32(heartbeat.length()))
        .send(heartbeat)
        .reply(int32(10) + int32(8) + int32(0) + "\0\33")
        .send(int32(fetch.length()) + fetch)
        .close();

    assertThat(Heard.of(recording).outcomes()).containsExactly("Heartbeat 27");
  }

  private List<String> protocols() {
    return Heard.of(recording).calls().stream().map(call -> call.exchange().protocol()).toList();
  }

  /** Like ciphertext, or like a binary protocol: small numbers, often after their size. */
  private static byte[] noise(Random random) {
    byte[] bytes = new byte[8 + random.nextInt(200)];
    random.nextBytes(bytes);
    int kind = random.nextInt(4);
    for (int at = 0; kind > 0 && at < bytes.length; at++) {
      bytes[at] =
          (byte) (random.nextInt(3) > 0 ? 0 : bytes[at] & (random.nextBoolean() ? 7 : 0xFF));
    }
    if (kind > 1) {
      System.arraycopy(new byte[4], 0, bytes, 0, 4);
      bytes[kind == 2 ? 3 : 0] = (byte) (bytes.length - 4);
    }
    return bytes;
  }

  private static String thrift(int kind, String name, int number, String struct) {
    String message =
        "\200\1\0" + (char) kind + int32(name.length()) + name + int32(number) + struct;
    return int32(message.length()) + message;
  }
}

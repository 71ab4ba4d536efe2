package io.chainstitch.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.wire.Heard.Call;
import io.chainstitch.wire.Recording.Link;
import io.chainstitch.wire.sql.Prepared;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** Forms of PostgreSQL's and MySQL's protocols that the recorded drivers do not use. */
class DatabaseVariantsTest {
  private static final String SYNC = pg('S', "");
  private static final String READY = pg('Z', "I");
  private static final String EXECUTE = pg('E', "\0\0\0\0\0");
  private static final String OK = "\0\0\0\2\0\0\0";
  private static final String OLD_EOF = "\376\0\0\2\0";
  private static final String COLUMN = "\3def\0\1t\1t\2id\2id\14?\0\13\0\0\0\3\0\0\0\0\0";

  private final Recording recording = new Recording();

  @Test
  void postgresqlTellsUnknownStatementsByNameVerbAndShape() {
    String row = pg('D', "\0\2\0\0\0\4\0\0\1\241\377\377\377\377");
    recording
        .older(5432)
        .send(bind("S_1", "\0\1\0\0\0\003607") + EXECUTE + SYNC)
        .reply(pg('2', "") + row + pg('C', "SELECT 1\0") + READY)
        .send(bind("S_2", "\0\0") + EXECUTE + SYNC)
        .reply(pg('2', "") + pg('C', "COMMIT\0") + READY)
        .send(bind("S_4", "\0\0") + EXECUTE + SYNC)
        .reply(pg('2', "") + pg('I', "") + READY)
        .send(bind("S_3", "\0\0") + EXECUTE + SYNC)
        .reply(pg('E', "SERROR\0C40001\0\0") + READY);
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes())
        .containsExactly(
            "SELECT S_1 (1 in, 2 out) OK",
            "COMMIT OK",
            "PING OK",
            "EXECUTE S_3 (0 in) 40001 failed");
    assertThat(heard.calls().get(0))
        .matches(call -> call.requestHas("607") && call.replyHas("417"));
  }

  @Test
  void postgresqlPairsBatchesThatAreSentBeforeAnyAnswer() {
    String done = pg('1', "") + pg('2', "") + pg('C', "DELETE 1\0");
    recording
        .older(5432)
        .send(statement("delete from a") + SYNC + statement("delete from b") + SYNC + SYNC)
        .send(pg('Q', "delete from c\0"))
        .reply(done + pg('E', "SERROR\0C23503\0\0") + READY)
        .reply(done + READY + READY + pg('A', "\0\0\0\1news\0\0"))
        .reply(pg('C', "DELETE 0\0") + READY);

    assertThat(Heard.of(recording).outcomes())
        .containsExactly("DELETE a 23503 failed", "DELETE b OK", "DELETE c OK");
  }

  @Test
  void postgresqlEndsACallAtAFlushAndFetchesMoreFromItsPortal() {
    String flush = pg('H', "");
    recording
        .older(5432)
        .send(pg('P', "s\0select * from a\0\0\0") + pg('D', "Ss\0") + flush)
        .reply(pg('1', "") + pg('t', "\0\0") + pg('n', ""))
        .pause(5_000)
        .send(bind("s", "\0\0") + EXECUTE + flush)
        .reply(pg('2', "") + pg('s', ""))
        .send(EXECUTE + flush)
        .reply(pg('C', "SELECT 1\0"))
        .send(SYNC)
        .reply(READY);
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).containsExactly("PREPARE OK", "SELECT a OK", "SELECT a OK");
    assertThat(heard.calls()).allMatch(call -> tookUs(call) == 1_000);
  }

  @Test
  void postgresqlCopiesInTheExtendedProtocol() {
    recording
        .older(5432)
        .send(statement("copy a from stdin") + SYNC)
        .reply(pg('1', "") + pg('2', "") + pg('G', "\0\0\0"))
        .send(pg('d', "1\n") + pg('c', "") + SYNC)
        .reply(pg('C', "COPY 1\0") + READY)
        .send(pg('Q', "select * from b\0"))
        .reply(pg('E', "SERROR\0C42P01\0\0") + READY);

    assertThat(Heard.of(recording).outcomes())
        .containsExactly("COPY a OK", "SELECT b 42P01 failed");
  }

  @Test
  void postgresqlForgetsTheStatementThatWasUsedLongestAgo() {
    Link link = recording.older(5432);
    for (int i = 0; i <= Prepared.MAX_STATEMENTS; i++) {
      link.send(pg('P', "s" + i + "\0delete from a\0\0\0") + SYNC).reply(pg('1', "") + READY);
    }
    for (String name : new String[] {"s1", "s0"}) {
      link.send(bind(name, "\0\0") + EXECUTE + SYNC).reply(pg('C', "DELETE 1\0") + READY);
    }

    assertThat(Heard.of(recording).outcomes()).endsWith("DELETE a OK", "DELETE s0 (0 in) OK");
  }

  @Test
  void bothHandOverToTls() {
    Capture tls = Capture.named("tls");
    Link postgresql = recording.connect(5432).send("\0\0\0\10\4\322\26/").reply("S");
    Link mysql = recording.connect(3306).reply(greeting()).send(my(1, "\0\12" + "\0".repeat(30)));
    for (Link link : new Link[] {postgresql, mysql}) {
      byte[] client = null;
      for (Capture.Frame frame : tls.frames()) {
        byte[] port = {frame.bytes()[34], frame.bytes()[35]};
        client = client == null ? port : client;
        if (frame.data().length > 0 && Arrays.equals(port, client)) {
          link.send(frame.data());
        } else if (frame.data().length > 0) {
          link.reply(frame.data());
        }
      }
      link.close();
    }

    assertThat(Heard.of(recording).calls())
        .extracting(call -> call.exchange().protocol() + ":" + call.ends().serverPort)
        .containsExactly("tls:5432", "tls:3306");
  }

  @Test
  void serversThatRefuseAConnectionGiveAFailedCall() {
    recording.connect(3306).reply(my(0, "\377\20\4Too many connections")).close();
    recording
        .connect(5432)
        .send("\0\0\0\20\0\3\0\0user\0a\0\0")
        .reply(pg('E', "SFATAL\0C53300\0\0"))
        .close();
    recording.connect(6379).reply("-ERR max number of clients reached\r\n").close();

    assertThat(Heard.of(recording).outcomes())
        .containsExactly("CONNECT 1040 failed", "CONNECT 53300 failed", "CONNECT ERR failed");
  }

  @Test
  void mysqlEndsAReplyAtItsLastPacketHoweverLongItPauses() {
    recording
        .older(3306)
        .send(my(0, "\3select id from t"))
        .reply(my(1, "\1") + my(2, COLUMN) + my(3, OLD_EOF))
        .pause(4_000)
        .reply(my(4, "\377\377\377\1\1\1\0\0\0\0") + my(5, "\00217"))
        .reply(my(6, OLD_EOF));
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes()).containsExactly("SELECT t OK");
    assertThat(tookUs(heard.calls().get(0))).isEqualTo(4_003_000);
  }

  @Test
  void mysqlFindsTheParametersOfAnUnknownStatement() {
    String execute = "\27\5\0\0\0\0\1\0\0\0";
    recording
        .older(3306)
        .send(my(0, execute + "\0\1\3\0\375\0\241\1\0\0\3ada"))
        .reply(my(1, "\1") + my(2, COLUMN) + my(3, "\0\0\7\1\0\0") + my(4, "\376\0\0\2\0\0\0"))
        .send(my(0, execute + "\0\0\242\1\0\0\3bob"))
        .reply(my(1, "\377\25\5#70100killed"));
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes())
        .containsExactly("EXECUTE #5 (2 in, 1 out) OK", "EXECUTE #5 (2 in, 1 out) 1301 failed");
    assertThat(heard.calls().get(0))
        .matches(call -> call.requestHas("417") && call.replyHas("263"));
    assertThat(heard.calls().get(1))
        .matches(call -> call.requestHas("418") && call.requestHas("bob"));
  }

  @Test
  void mysqlTakesAnEofThatComesLateAfterAPreparedStatement() {
    recording
        .older(3306)
        .send(my(0, "\26select id from t"))
        .reply(my(1, "\0\1\0\0\0\1\0\0\0\0\0\0") + my(2, COLUMN))
        .send(my(0, "\16"))
        .reply(my(3, OLD_EOF))
        .reply(my(1, "\377\25\5#70100killed"));

    assertThat(Heard.of(recording).outcomes()).containsExactly("PREPARE OK", "PING 1301 failed");
  }

  @Test
  void mysqlJoinsThePacketsOfACommandOfSixteenMegabytes() {
    Link link = recording.connect(3306).reply(greeting()).send(my(1, "login")).reply(my(2, OK));
    String command = my(0, "\3insert into t values ('" + "x".repeat(0xFFFFFF - 24)) + my(1, "')");
    for (int at = 0; at < command.length(); at += 60_000) {
      link.send(command.substring(at, Math.min(command.length(), at + 60_000)));
    }
    link.reply(my(2, OK)).send(my(0, "\16")).reply(my(1, OK));

    assertThat(Heard.of(recording).outcomes()).containsExactly("INSERT t OK", "PING OK");
  }

  @Test
  void mysqlPairsAgainAtACommandThatFollowsAClose() {
    String close = my(0, "\31\1\0\0\0");
    Link link = recording.older(3306);
    link.send(close).send(my(0, "\3delete from a")).reply(my(1, OK));
    link.send(close).send(my(0, "\3delete from b")).reply(my(1, OK));
    link.send(close).send(my(0, "\3delete from c")).dropped().reply(my(1, OK));
    link.send(close).send(my(0, "\3delete from d")).reply(my(1, OK)).close();

    assertThat(Heard.of(recording).outcomes())
        .containsExactly("DELETE a OK", "DELETE b OK", "DELETE d OK");
  }

  private static long tookUs(Call call) {
    return call.exchange().endUs() - call.exchange().startUs();
  }

  private static String greeting() {
    return my(0, "\n8.0.1\0\1\0\0\0saltsalt\0\377\377" + "\0".repeat(16));
  }

  private static String statement(String text) {
    return pg('P', "\0" + text + "\0\0\0") + bind("", "\0\0") + EXECUTE;
  }

  private static String bind(String name, String parameters) {
    return pg('B', "\0" + name + "\0\0\0" + parameters + "\0\0");
  }

  private static String pg(char type, String body) {
    return type + int32(body.length() + 4) + body;
  }

  private static String my(int sequence, String payload) {
    return int32(Integer.reverseBytes(sequence << 24 | payload.length())) + payload;
  }

  static String int32(int number) {
    return new String(ByteBuffer.allocate(4).putInt(number).array(), ISO_8859_1);
  }
}

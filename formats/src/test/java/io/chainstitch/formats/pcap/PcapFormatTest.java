package io.chainstitch.formats.pcap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.primitives.Bytes;
import io.chainstitch.call.Call;
import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import io.chainstitch.options.ReadOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.oracle.Programs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A real tshark, on captures of real traffic. */
class PcapFormatTest extends FormatSuite {
  private static final List<String> HTTP =
      List.of(
          "GET /cart/{id} 200",
          "GET /split 200",
          "POST /upload 200",
          "GET /slow 200",
          "HEAD /head 200",
          "GET /one 200",
          "GET /broken 500 failed",
          "GET /two 200",
          "GET /reset no reply failed",
          "GET /until-close 200",
          "GET /socket 101",
          "GET /six 200");
  private static final List<String> REDIS =
      List.of("COMMAND OK", "SET OK", "INCR ERR failed", "BLPOP OK", "GET OK");

  @BeforeAll
  static void needsTshark() {
    Programs.find("tshark");
  }

  @Override
  protected Format format() {
    return Formats.named("pcap");
  }

  @Override
  protected byte[] good() throws IOException {
    return Capture.named("http2").bytes();
  }

  @Override
  protected int goodCalls() {
    return 9;
  }

  @Override
  protected byte[] goodAndOneBad() throws IOException {
    return Bytes.concat(good(), Arrays.copyOf(Capture.named("http").packets().get(0), 30));
  }

  @Override
  protected int rounds() {
    return 4;
  }

  @Test
  void pairsHttp1AndTimesItFromTheFirstPacketToTheLast() throws IOException {
    Capture capture = Capture.named("http");
    Reading reading = read(capture);
    List<Call> calls = reading.calls();

    assertThat(outcomes(reading)).isEqualTo(HTTP);
    assertThat(reading.ids()).doesNotHaveDuplicates();
    assertThat(calls.get(0))
        .extracting(Call::srcIp, Call::dstIp)
        .containsExactly("127.0.41.1", "127.0.41.2");
    assertThat(calls.get(0).details().traceId()).isEqualTo("r-1");
    assertThat(calls.get(1).details().startUs())
        .isEqualTo(capture.timeUs(capture.indexOf("GET /spl")));
    assertThat(calls.get(2).details().startUs())
        .isEqualTo(capture.timeUs(capture.indexOf("POST /up")));
    assertThat(calls.get(3).details().endUs())
        .isEqualTo(capture.timeUs(capture.indexOf("4\r\nlast\r\n0")));
    assertThat(calls.get(11).dstIp()).isEqualTo("::1");
    assertThat(reading.notes())
        .containsExactly("requests left out because the capture does not hold their reply: 1");
  }

  @Test
  void pairsTheStreamsOfHttp2AndGrpc() throws IOException {
    Reading reading = read(Capture.named("http2"));

    assertThat(outcomes(reading))
        .containsExactly(
            "GET /items/{id} 200",
            "GET /broken 503 failed",
            "GET /slow 200",
            "shop.Cart/Missing 5",
            "shop.Cart/Get 0",
            "shop.Cart/Fail 14 failed",
            "GET /long-headers 200",
            "GET /reset reset failed",
            "shop.Cart/Get 0");
    assertThat(reading.calls())
        .extracting(call -> call.details().traceId())
        .containsOnlyOnce("r-2")
        .startsWith("r-2");
    assertThat(reading.calls()).extracting(Call::srcIp).containsOnly("127.0.41.1");
    assertThat(reading.calls().get(2).latencyMs()).isGreaterThanOrEqualTo(50);
    assertThat(reading.notes()).isEmpty();
  }

  @Test
  void http2ThatBeganBeforeTheCaptureNeedsItsPortNamed() throws IOException {
    Capture whole = Capture.named("http2");
    Capture late = whole.part(whole.indexOf("PRI *") + 7, whole.packets().size());
    List<String> ids = read(whole).ids();

    assertThatIOException()
        .isThrownBy(() -> read(late))
        .withMessageContaining("--decode-as 45051=http2");
    assertThat(read(late, 45051, "http2").ids()).isEqualTo(ids.subList(3, ids.size()));
    assertThatThrownBy(() -> read(late, 45051, "gopher")).isInstanceOf(UsageException.class);
  }

  @Test
  void readsPostgres() throws IOException {
    Reading reading = read(Capture.named("pgsql"));

    assertThat(outcomes(reading))
        .containsExactly(
            "CREATE OK",
            "SELECT OK",
            "SELECT 42P01 failed",
            "SELECT OK",
            "SELECT OK",
            "EXECUTE OK",
            "EXECUTE OK");
    assertThat(reading.calls().get(1).latencyMs()).isBetween(200L, 300L);
    assertThat(reading.notes()).isEmpty();
  }

  @Test
  void readsMysql() throws IOException {
    Reading reading = read(Capture.named("mysql"));

    assertThat(outcomes(reading))
        .containsExactly("CREATE OK", "SELECT OK", "SELECT 1146 failed", "SELECT OK");
    assertThat(reading.calls().get(1).latencyMs()).isBetween(200L, 300L);
    assertThat(reading.notes()).isEmpty();
  }

  @Test
  void readsRedisMongoAndCassandra() throws IOException {
    assertThat(outcomes(read(Capture.named("redis")))).isEqualTo(REDIS);
    assertThat(outcomes(read(Capture.named("mongo"))))
        .containsExactly("insert OK", "find OK", "unheardOf ERROR failed", "endSessions OK");
    assertThat(outcomes(read(Capture.named("cql"))))
        .containsExactly("DELETE ERROR failed", "SELECT OK");
  }

  @Test
  void aLostReplyIsNotTakenFromTheNextRequest() throws IOException {
    Capture http = Capture.named("http");
    Capture redis = Capture.named("redis");

    assertThat(outcomes(read(http.without(http.indexOf("200 OK")))))
        .isEqualTo(HTTP.subList(1, HTTP.size()));
    assertThat(outcomes(read(redis.without(redis.indexOf("-ERR")))))
        .containsExactly("COMMAND OK", "SET OK", "BLPOP OK", "GET OK");
  }

  @Test
  void packetsThatWereCapturedTwiceCountOnce() throws IOException {
    assertThat(outcomes(read(Capture.named("http").doubled()))).isEqualTo(HTTP);
    assertThat(outcomes(read(Capture.named("redis").doubled()))).isEqualTo(REDIS);
    assertThat(read(Capture.named("http2").doubled()).calls())
        .isEqualTo(read(Capture.named("http2")).calls());
  }

  @Test
  void saysWhatItCannotRead() throws IOException {
    assertThatIOException()
        .isThrownBy(() -> read(Capture.named("tls")))
        .withMessageContaining("port 45443, is encrypted with TLS");
    assertThatIOException()
        .isThrownBy(() -> Reading.of(format(), "id,src_ip"))
        .withMessageContaining("not a pcap");
    assertThatIOException()
        .isThrownBy(() -> Reading.of(new PcapFormat("/no/tshark"), good()))
        .withMessageContaining("apt install tshark");
    assertThatIOException()
        .isThrownBy(() -> Reading.of(good()))
        .withMessageContaining("--input-format pcap");
    assertThat(read(Capture.named("http").snapped(128)).notes())
        .anyMatch(note -> note.contains("-s 0"));
  }

  /** The last reply of MySQL is known to be whole only when nothing follows it. */
  @Test
  void callsComeWhileThePipeIsStillOpen() throws Exception {
    Capture capture = Capture.named("mysql");
    Reading live =
        new Reading(
            new CopyOnWriteArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>());
    Pipe pipe = Pipe.open();
    FutureTask<?> reader =
        new FutureTask<>(
            () -> {
              new CallReader(format(), ReadSettings.DEFAULT, live)
                  .readFile(Channels.newInputStream(pipe.source()), null);
              return live;
            });
    new Thread(reader).start();

    try (OutputStream tcpdump = Channels.newOutputStream(pipe.sink())) {
      tcpdump.write(capture.part(0, capture.indexOf("doesn't exist") + 1).bytes());
      await().atMost(Duration.ofMinutes(2)).until(() -> live.calls().size() == 3);
    }
    reader.get();
    assertThat(outcomes(live)).containsExactly("CREATE OK", "SELECT OK", "SELECT 1146 failed");
  }

  private Reading read(Capture capture) throws IOException {
    return Reading.of(format(), capture.bytes());
  }

  private Reading read(Capture capture, int port, String protocol) throws IOException {
    ReadSettings settings = ReadSettings.of(new ReadOptions(), Map.of(port, protocol));
    return Reading.of(format(), settings, new ByteArrayInputStream(capture.bytes()), null);
  }

  private static List<String> outcomes(Reading reading) {
    assertThat(reading.rejects()).isEmpty();
    return reading.calls().stream().map(Rows::outcome).toList();
  }
}

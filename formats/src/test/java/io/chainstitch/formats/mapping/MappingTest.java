package io.chainstitch.formats.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.formats.Format;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.RealProxy;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappingTest {
  private static final String HOSTS = "src_ip: {value: a}, dst_ip: {value: b}, ";
  private static final String TIMES = "start: {from: t, unit: ms}, latency: {from: d, unit: ms}, ";
  private static final String AT_NOON = "\"t\": 1714564800000, \"d\": 5";

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          unit: s  | 1714564800.0089
          unit: us | 1714564800008999
          unit: ns | 1714564800008999999
          format: 'dd/MMM/yyyy:HH:mm:ss.SSS Z' | 01/May/2024:14:00:00.008 +0200
          format: 'yyyy-MM-dd HH:mm:ss.SSS', time_zone: Asia/Shanghai | 2024-05-01 20:00:00.008
          """)
  void readsATime(String how, String time) throws IOException {
    Format format = fields(HOSTS + "start: {from: t, " + how + "}, latency: {from: d, unit: ms}");

    assertThat(Rows.of(Reading.of(format, "t,d\n" + time + ",5\n"))).containsExactly("a>b 8..13");
  }

  @ParameterizedTest
  @CsvSource({"PT1.5S,1500", "1m2.5s,62500", "00:01:02.5,62500", "1.5s,1500"})
  void readsADurationThatNamesItsUnit(String duration, int ms) throws IOException {
    Format format = fields(HOSTS + "start: {from: t, unit: ms}, latency: d");

    assertThat(Rows.of(Reading.of(format, "t,d\n1714564800000," + duration + "\n")))
        .containsExactly("a>b 0.." + ms);
  }

  @Test
  void containmentFinerThanAMillisecondSurvives() throws IOException {
    Format format = fields(HOSTS + "start: {from: t, unit: us}, latency: {from: d, unit: us}");
    String parentAndChild = "t,d\n1714564800000900,1400\n1714564800001000,1200\n";

    assertThat(Rows.of(Reading.of(format, parentAndChild))).containsExactly("a>b 0..2", "a>b 1..2");
  }

  @ParameterizedTest
  @CsvSource({"integer,167772161", "integer-le,16777226", "hex,0a000001", "base64,CgAAAQ=="})
  void readsAnAddress(String form, String address) throws IOException {
    Format format = fields(TIMES + "src_ip: {from: s, as: " + form + "}, dst_ip: {value: b}");

    assertThat(Rows.of(Reading.of(format, "{\"s\": \"" + address + "\", " + AT_NOON + "}")))
        .containsExactly("10.0.0.1>b 0..5");
  }

  @Test
  void joinsTakesDefaultsAndCompares() throws IOException {
    Format format =
        fields(
            TIMES
                + "src_ip: {from: via, take: last}, dst_ip: {from: to, default: b},"
                + " operation: [verb, path], error: {from: outcome, is: [timeout]}, tags: [zone]");
    String record =
        """
        {"via": "10.0.0.9, 10.0.0.1", "verb": "GET", "path": "/a", "outcome": "timeout",
         "zone": "east", %s}
        """;
    Reading reading = Reading.of(format, record.formatted(AT_NOON));

    assertThat(Rows.of(reading)).containsExactly("10.0.0.1>b 0..5 GET /a failed");
    assertThat(reading.calls().get(0).details().tags()).isEqualTo(Map.of("zone", "east"));
  }

  @Test
  void eachOfTheValuesIsAClueThatTwoCallsCanShare() throws IOException {
    Format format = fields(HOSTS + TIMES + "connection: c, values: [order, items]");
    String records =
        "{'c':'k1','order':'A 17','items':['x91'],%1$s}\n{'c':'k2','order':'x91',%1$s}";
    var calls = Reading.of(format, records.replace('\'', '"').formatted(AT_NOON)).calls();

    assertThat(calls).map(call -> call.details().connection()).containsExactly("k1", "k2");
    assertThat(calls.get(1).details().clues()).hasSize(1);
    assertThat(calls.get(0).details().clues()).hasSize(2).contains(calls.get(1).details().clues());
  }

  @Test
  void theExampleReadsAwsLoadBalancer() throws IOException {
    String line =
        "h2 2024-05-01T12:00:00.120500Z app/shop/50dc 10.0.0.1:4711 %s 34 366"
            + " \"GET https://shop.example:443/cart/17?a=b HTTP/2.0\" \"curl 8\" - - arn:aws:1"
            + " \"Root=1-a-b\" \"shop.example\" \"-\" 0 2024-05-01T12:00:00.008000Z \"forward\" \"-\"%s\n";
    Format format = MappingFormat.load(RealProxy.root().resolve("examples/mapping/aws-alb.yaml"));
    Reading reading =
        Reading.of(
            format,
            line.formatted("10.0.0.3:80 0.001 0.110 0.000 200 200", " \"-\" \"10.0.0.3:80\" TID_1")
                + line.formatted("- -1 -1 -1 503 -", ""));

    assertThat(Rows.of(reading))
        .containsExactly(
            "10.0.0.1>10.0.0.3 8..120 GET /cart/{id} 200",
            "10.0.0.1>- 8..120 GET /cart/{id} 503 failed");
  }

  @Test
  void aStatusThatADataFrameWroteWithAPointStillFails() throws IOException {
    Format format = fields(HOSTS + TIMES + "status: code");

    assertThat(Rows.of(Reading.of(format, "t,d,code\n1714564800000,5,503.0\n")))
        .containsExactly("a>b 0..5 503 failed");
  }

  @Test
  void recordsInAListInheritTheFieldsAroundThem() throws IOException {
    Format format = load("records: batch.calls\nfields: {" + TIMES + "src_ip: host, dst_ip: to}");
    String batch = "{'host':'a','batch':{'calls':[{'to':'b',%1$s},{'to':'c',%1$s}]}}";

    assertThat(Rows.of(Reading.of(format, batch.replace('\'', '"').formatted(AT_NOON))))
        .containsExactly("a>b 0..5", "a>c 0..5");
  }

  @Test
  void anIdComesFromTheContentAndNotFromThePlace() throws IOException {
    Format format = fields(HOSTS + TIMES);
    var forwards = Reading.of(format, "t,d\n1714564800000,5\n1714564800000,6\n").ids();
    var backwards = Reading.of(format, "t,d\n1714564800000,6\n1714564800000,5\n").ids();

    assertThat(forwards)
        .doesNotHaveDuplicates()
        .containsExactly(backwards.get(1), backwards.get(0));
  }

  @Test
  void aPatternThatWouldBacktrackWithoutEndOnlyRejects() throws IOException {
    Format format =
        load("pattern: '(?P<t>\\d+) (?P<d>\\d+) (a+)+b'\nfields: {" + HOSTS + TIMES + "}");
    String lines = "1714564800000 5 ab\n1714564800000 5 " + "a".repeat(10_000) + "\n";
    Reading reading = Reading.of(format, lines);

    assertThat(reading.calls()).hasSize(1);
    assertThat(reading.rejects()).singleElement().asString().startsWith("2: ").contains("pattern");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          fields: {src_ip: a, dst_ip: b, start: t}                        | two of start, end and latency
          fields: {dst_ip: b, start: t, end: e}                           | src_ip: {value: HOST}
          fields: {src_ip: a, dst_ip: b, start: t, end: e, operaton: p}   | operation
          fields: {src_ip: a, dst_ip: b, start: {value: 5}, end: e}       | must come from the record
          fields: {src_ip: a, dst_ip: b, start: t, start_at_ms: t, end: e} | another name for start
          fields: {src_ip: a, dst_ip: b, start: {from: t, unit: h}, end: e} | 'h'
          """)
  void aMistakeIsNamedWithItsLine(String yaml, String message) {
    assertThatThrownBy(() -> load("# mine\n" + yaml))
        .hasMessageContainingAll("mapping.yaml", "line 2", message);
  }

  private Format fields(String fields) throws IOException {
    return load("fields: {" + fields + "}");
  }

  private Format load(String yaml) throws IOException {
    return MappingFormat.load(Files.writeString(dir.resolve("mapping.yaml"), yaml));
  }
}

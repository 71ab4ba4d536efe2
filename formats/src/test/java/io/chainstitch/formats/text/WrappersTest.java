package io.chainstitch.formats.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import io.chainstitch.call.Call;
import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.formats.Reading;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In a wrapper, LINE stands for a line, QUOTED for it as a string, and MERGED for its members. */
class WrappersTest extends FormatSuite {
  private static final String TIME = "2024-05-01T12:00:00.121000000Z";
  private static final String NGINX =
      "{'msec':'1714564800.120','request_time':'0.120','remote_addr':'10.0.0.1','server_addr':'10.0.0.2'}"
          .replace('\'', '"');
  private static final String ISTIO =
      "[2024-05-01T12:00:00.008Z] \"GET /a HTTP/1.1\" 200 - via_upstream - \"-\" 0 1 120 118 \"-\""
          + " \"curl\" \"r1\" \"cart\" \"10.0.0.3:80\" outbound|80||cart.shop.svc.cluster.local"
          + " 10.0.0.1:5 10.96.0.3:80 10.0.0.1:4 - default";
  private static final String FIELDS = "fields: {src_ip: a, dst_ip: b, start: t, latency: d}\n";

  @TempDir Path dir;

  @Override
  protected Format format() {
    return Formats.named("nginx");
  }

  @Override
  protected byte[] good() {
    return (wrap("[pod/web-0/nginx] TIME LINE", NGINX)
            + wrap("<190>1 TIME gw nginx 7 - [a b=\"c\"] LINE", NGINX)
            + wrap("{'stream':'stdout','kubernetes':{'pod_name':'web'},'log':QUOTED}", NGINX)
            + inParts("TIME stdout P LINE", "TIME stdout F LINE", NGINX))
        .getBytes(UTF_8);
  }

  @Override
  protected int goodCalls() {
    return 4;
  }

  @Override
  protected byte[] goodAndOneBad() {
    return (wrap("TIME stdout F LINE", NGINX.substring(0, 15)) + new String(good(), UTF_8))
        .getBytes(UTF_8);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TIME stdout F LINE",
        "2024-05-01T14:00:00.1+02:00 stderr F LINE",
        "TIME LINE",
        "[pod/web-7d9c5b6f4-x2x9z/nginx] LINE",
        "[pod/web-0/nginx] TIME LINE",
        "web-1  | LINE",
        "\033[36mshop_web_1  |\033[0m TIME LINE",
        "May  1 12:00:00 gw1 nginx: LINE",
        "<134>May 11 12:00:00 haproxy[7]: LINE",
        "2024-05-01T12:00:00.123456+00:00 gw1.example nginx[7]: LINE",
        "2024-05-01T12:00:00.123456+00:00 gw1 nginx[7] LINE",
        "312 <190>May  1 2024 12:00:00 gw1 nginx:1.25/web[7]: LINE",
        "May  1 12:00:00 gw1 local0.info haproxy@edge[7]: LINE",
        "shop_web.1.x2x9z@node1    | LINE",
        "{'time':'TIME','stream':'stdout','log':QUOTED}",
        "<134>1 TIME gw1 nginx 7 - - LINE",
        "<134>1 TIME gw1 nginx - id [a@1 b=\"x\\]y\"][c] \uFEFFLINE",
        "{'log':ENDED,'stream':'stdout','time':'TIME'}",
        "{'date':1714564800.1,'stream':'stdout','_p':'F','log':QUOTED,'kubernetes':{'pod_name':'a'}}",
        "{'@timestamp':'TIME','log':{'offset':0},'message':QUOTED,'tags':['a'],'host':{'name':'b'}}",
        "{'file':'a.log','host':'gw','message':QUOTED,'source_type':'file','timestamp':'TIME'}",
        "[pod/fluent-bit-x2x9z/main] {'date':1714564800.1,'log':QUOTED}"
      })
  void aWrappedLogGivesTheCallsOfTheBareOne(String wrapper) throws IOException {
    Map<Format, String> logs = jsonLogs();
    logs.put(
        Formats.named("haproxy"),
        "10.0.0.1:1 [01/May/2024:12:00:00.008] db db/d1 5/1/100 212 -- 1/1/1/1/0 0/0");
    logs.merge(Formats.named("envoy"), "\n" + ISTIO, String::concat);
    logs.put(mapping(""), "a,b,t,d\nx,y,1000,5");
    logs.put(mapping("columns: [a, b, t, d]"), "x,y,1000,5");
    logs.put(mapping("columns: [t, a, b, d]\nseparator: space"), TIME + " x y 5");
    logs.put(
        mapping("pattern: '(?P<a>\\S+) .*to (?P<b>\\S+) (?P<t>\\d+) (?P<d>\\d+)'"), "x to y 9 5");
    assertSameCalls(wrapper, logs);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'date':1714564800.1,'log_processed':LINE,'kubernetes':{'pod_name':'a'}}",
        "{'time':'TIME','stream':'stdout','log':QUOTED,'log_processed':LINE}",
        "{'time':'TIME','stream':'stdout','log':QUOTED,MERGED,'kubernetes':{'pod_name':'a'}}",
        "{'date':1714564800.1,'time':'TIME','stream':'stdout','logtag':'F',MERGED}",
        "{'@timestamp':'TIME','agent':{'type':'filebeat'},'log':{'offset':0},'stream':'stdout',MERGED}",
        "{'@timestamp':'TIME','log':{'offset':0},'json':LINE}",
        "{'date':1714564800.1,'container_id':'0a','container_name':'/web','source':'stdout',MERGED}",
        "{'_index':'logs','_source':{'@timestamp':'TIME','log':{'offset':0},'message':QUOTED}}",
        "{'level':'info','message':QUOTED,'source_type':'file'}",
        "{'file':'a.log','host':'gw',MERGED,'source_type':'file','timestamp':'TIME'}"
      })
  void soDoesJsonThatAShipperHasMergedIn(String wrapper) throws IOException {
    assertSameCalls(wrapper, jsonLogs());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      value = {
        "TIME stdout P LINE; TIME stdout F LINE",
        "{'log':QUOTED,'stream':'stdout','time':'TIME'}; {'log':ENDED,'stream':'stdout','time':'TIME'}",
        "{'stream':'stdout','_p':'P','log':QUOTED}; {'stream':'stdout','_p':'F','log':QUOTED}"
      })
  void partsAreJoinedWhereverTheyWereCut(String first, String last) throws IOException {
    Format envoy = Formats.named("envoy");
    String between = wrap("TIME stderr F LINE", TIME + "\tinfo\tready");
    for (int at = 1; at < ISTIO.length(); at++) {
      String log = wrap(first, ISTIO.substring(0, at)) + between + wrap(last, ISTIO.substring(at));
      Reading reading = Reading.of(envoy, log);

      assertThat(reading.rejects()).as(log).isEmpty();
      assertThat(reading.calls()).as(log).isEqualTo(Reading.of(envoy, ISTIO).calls());
    }
  }

  @Test
  void aLineOnAPipeIsReadBeforeTheNextHasCome() throws IOException {
    Reading reading = new Reading();
    InputStream next =
        new InputStream() {
          @Override
          public int read() {
            assertThat(reading.calls()).hasSize(1);
            return -1;
          }
        };
    byte[] line = wrap("TIME stdout F LINE", NGINX).getBytes(UTF_8);

    new CallReader(format(), ReadSettings.DEFAULT, reading)
        .readFile(new SequenceInputStream(new ByteArrayInputStream(line), next), null);

    assertThat(reading.calls()).hasSize(1);
  }

  @Test
  void aPartWithoutItsEndIsNotTakenForALine() throws IOException {
    Reading row =
        Reading.of(mapping("columns: [a, b, t, d]"), wrap("TIME stdout P LINE", "x,y,1,5"));
    Reading message =
        Reading.ofMessage(format(), wrap("TIME stdout P LINE", NGINX).getBytes(UTF_8));

    for (Reading reading : List.of(row, message)) {
      assertThat(reading.calls()).isEmpty();
      assertThat(reading.rejects()).singleElement().asString().contains("part of a longer one");
    }
  }

  @Test
  void linesThatHaveAllLostTheirEndsAreNotTakenForOne() throws IOException {
    String line = wrap("{'log':QUOTED,'stream':'stdout','time':'TIME'}", ISTIO);
    Reading reading = Reading.of(Formats.named("envoy"), line + line);

    assertThat(reading.calls()).isEmpty();
    assertThat(reading.rejects()).singleElement().asString().contains("part of a longer one");
  }

  @Test
  void aLineAfterATimeMayStartAsSyslogsTagDoes() throws IOException {
    Format own = mapping("pattern: 'INFO rpc: (?P<a>\\S+) (?P<b>\\S+) (?P<t>\\d+) (?P<d>\\d+)'");

    assertSameCalls("TIME LINE", Map.of(own, "INFO rpc: x y 1000 5"));
  }

  @Test
  void whatOnlyLooksLikeAWrapperStaysInTheRecord() throws IOException {
    Format syslog =
        mapping("pattern: '\\w+ +\\d+ \\S+ (?P<b>\\S+) app: (?P<a>\\S+) (?P<t>\\d+) (?P<d>\\d+)'");

    assertThat(Reading.of(syslog, "May  1 12:00:00 y app: x 1000 5").calls())
        .map(Call::dstIp)
        .containsExactly("y");
    assertThat(
            Reading.of("id | src_ip | dst_ip | start_at_ms | end_at_ms\nq | x | y | 1 | 2").ids())
        .containsExactly("q");
    assertThat(
            Reading.of(
                    "{'message':'ok','data':[{'id':'q','src_ip':'x','dst_ip':'y','start_at_ms':1,'end_at_ms':2,'log':'z'}]}"
                        .replace('\'', '"'))
                .ids())
        .containsExactly("q");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      value = {
        "[pod/front-web-7d9c5b6f4-x2x9z/nginx] LINE; front-web",
        "[pod/kube-proxy/main] LINE; kube-proxy",
        "{'log':QUOTED,'kubernetes':{'pod_name':'web-x2x9z','namespace_name':'shop'}}; web.shop",
        "{'message':QUOTED,'kubernetes':{'pod':{'name':'db-0'},'namespace':'shop'}}; db.shop",
        "{'message':QUOTED,'kubernetes':{'pod_name':'db-0','pod_namespace':'shop'}}; db.shop"
      })
  void aPodNamesItsEndOfACallWhereNothingElseDoes(String wrapper, String service)
      throws IOException {
    Path inventory =
        Files.writeString(dir.resolve("i.yaml"), "services: [{name: mine, addresses: [10.0.0.2]}]");
    String log = wrap(wrapper, NGINX) + NGINX;
    Call sent = Reading.of(Formats.named("envoy"), wrap(wrapper, ISTIO)).calls().get(0);

    assertThat(Reading.of(format(), log).calls())
        .map(call -> call.details().dstService())
        .containsExactly(service, "");
    assertThat(Reading.with(format(), log, "--inventory=" + inventory).calls())
        .map(call -> call.details().dstService())
        .containsExactly("mine", "mine");
    assertThat(List.of(sent.details().srcService(), sent.details().dstService()))
        .containsExactly(service, "cart.shop");
  }

  private static void assertSameCalls(String wrapper, Map<Format, String> logs) throws IOException {
    for (Map.Entry<Format, String> log : logs.entrySet()) {
      List<Call> bare = Reading.of(log.getKey(), log.getValue()).calls();
      String wrapped =
          log.getValue().lines().map(line -> wrap(wrapper, line)).collect(Collectors.joining());
      Reading file = Reading.of(log.getKey(), wrapped);

      assertThat(file.rejects()).as(wrapped).isEmpty();
      assertThat(file.calls()).as(wrapped).isNotEmpty().isEqualTo(bare);
      assertThat(Reading.ofMessage(log.getKey(), wrapped.strip().getBytes(UTF_8)).calls())
          .as(wrapped)
          .isEqualTo(bare);
    }
  }

  private Map<Format, String> jsonLogs() throws IOException {
    Map<Format, String> logs = new LinkedHashMap<>();
    logs.put(format(), NGINX);
    logs.put(
        Formats.named("envoy"),
        "{'start_time':'TIME','duration':5,'downstream_remote_address':'x','upstream_host':'y'}");
    logs.put(Formats.named("traefik"), "{'ClientAddr':'x:1','StartUTC':'TIME','Duration':5}");
    logs.put(Formats.CALLS, "{'src_ip':'x','dst_ip':'y','start_at_ms':1,'end_at_ms':2}");
    logs.put(mapping(""), "{'a':'x','b':'y','t':1000,'d':5}");
    logs.replaceAll((format, line) -> line.replace('\'', '"').replace("TIME", TIME));
    return logs;
  }

  private Format mapping(String layout) throws IOException {
    return Formats.named(Files.writeString(dir.resolve("m.yaml"), FIELDS + layout).toString());
  }

  private static String inParts(String first, String last, String line) {
    return wrap(first, line.substring(0, 20)) + wrap(last, line.substring(20));
  }

  private static String wrap(String wrapper, String line) {
    return wrapper
            .replace('\'', '"')
            .replace("TIME", TIME)
            .replace("QUOTED", new TextNode(line).toString())
            .replace("ENDED", new TextNode(line + "\n").toString())
            .replace("MERGED", line.replaceAll("^\\{|}$", ""))
            .replace("LINE", line)
        + "\n";
  }
}

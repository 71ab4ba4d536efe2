package io.chainstitch.formats.envoy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Details;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class EnvoyTextTest extends FormatSuite {
  private static final String CART = "outbound|80|v1|cart.shop.svc.cluster.local";
  private static final String ENVOY =
      """
      [2024-05-01T12:00:00.008Z] "POST /cart/17 HTTP/2" 204 - 154 0 120 100 "198.51.100.7, 10.0.0.1"\
       "curl/8.5" "r1" "cart" "tcp://10.0.0.3:80"
      """;
  private static final String GATEWAY =
      istio("10.0.0.3:80", CART, "10.0.0.2:50000 10.0.0.2:8080 10.0.0.1:4711");
  private static final String OUTBOUND =
      istio("10.0.0.3:80", CART, "10.0.0.1:50000 10.96.0.30:80 10.0.0.1:4711");

  @Override
  protected Format format() {
    return Formats.named("envoy");
  }

  @Override
  protected byte[] good() {
    return (ENVOY + GATEWAY + OUTBOUND).getBytes(UTF_8);
  }

  @Override
  protected int goodCalls() {
    return 4;
  }

  @Override
  protected byte[] goodAndOneBad() {
    return (ENVOY + GATEWAY + "[2024-05-01T12:00:00.008Z] \"GET\n" + OUTBOUND).getBytes(UTF_8);
  }

  @Test
  void envoysLineKnowsItsClientOnlyFromAHeader() throws IOException {
    assertThat(rows(ENVOY)).containsExactly("10.0.0.1>10.0.0.3 8..128 POST /cart/{id} 204");
    assertThat(rows(ENVOY.replace("198.51.100.7, 10.0.0.1", "-")))
        .containsExactly("->10.0.0.3 8..128 POST /cart/{id} 204");
  }

  @Test
  void aGatewayHasTwoLegs() throws IOException {
    assertThat(rows(GATEWAY))
        .containsExactly(
            "10.0.0.1>10.0.0.2 8..128 GET /a 200", "10.0.0.2>10.0.0.3 8..128 GET /a 200");
  }

  @Test
  void bothSidecarsRecordTheSameCall() throws IOException {
    List<String> call = List.of("10.0.0.1>10.0.0.3 8..128 GET /a 200");
    String inbound =
        istio("10.0.0.3:80", "inbound|80||", "127.0.0.6:50001 10.0.0.3:80 10.0.0.1:50000");
    String oldInbound =
        istio("127.0.0.1:80", "inbound|80|http|cart", "127.0.0.1:50001 10.0.0.3:80 10.0.0.1:50000");

    assertThat(List.of(rows(OUTBOUND), rows(inbound), rows(oldInbound))).containsOnly(call);
    assertThat(details(OUTBOUND))
        .extracting(Details::seenAt, Details::dstService, Details::traceId)
        .containsExactly("caller", "cart.shop", "r1");
    assertThat(details(inbound).seenAt()).isEqualTo("callee");
  }

  @Test
  void aSidecarThatCouldNotConnectMadeOneCall() throws IOException {
    String refused = istio("10.0.0.3:80", CART, "- 10.96.0.30:80 10.0.0.1:4711");
    String rerouted = refused.replace("outbound|80|", "outbound|8080|");

    assertThat(List.of(rows(refused), rows(rerouted)))
        .containsOnly(List.of("10.0.0.1>10.0.0.3 8..128 GET /a 200"));
    assertThat(rows(istio("-", CART, "- 10.96.0.30:80 10.0.0.1:4711")))
        .containsExactly("10.0.0.1>10.96.0.30 8..128 GET /a 200");
    assertThat(details(refused))
        .extracting(Details::seenAt, Details::dstService, Details::dstPort)
        .containsExactly("caller", "cart.shop", 80);
  }

  @Test
  void aForwardedClientIsNotTheSidecarsPod() throws IOException {
    String refused = istio("10.0.0.3:80", CART, "- 10.96.0.30:80 198.51.100.7:0");

    assertThat(rows(refused.replace("118 \"-\"", "- \"198.51.100.7\"")))
        .containsExactly("->10.0.0.3 8..128 GET /a 200");
  }

  @Test
  void aGatewayWithNoConnectionOfItsOwnStillHasTwoLegs() throws IOException {
    String refused = istio("10.0.0.3:80", CART, "- 10.0.0.2:8080 10.0.0.1:4711");
    String samePort = refused.replace(":8080", ":80").replace("118 \"-\"", "- \"10.0.0.1\"");
    String ambient =
        istio(
            "envoy://connect_originate/10.0.0.3:15008",
            CART,
            "envoy://internal_client_address/ 10.0.0.2:8080 10.0.0.1:4711");

    assertThat(List.of(rows(refused), rows(samePort), rows(ambient))).containsOnly(rows(GATEWAY));
  }

  @Test
  void aWaypointIsNoHostAndItsTunnelNoCall() throws IOException {
    String addresses = "envoy://internal_client_address/ 10.96.0.30:80 10.0.0.1:4711";
    String cluster = "inbound-vip|80|http|cart.shop.svc.cluster.local;";
    String waypoint = istio("envoy://connect_originate/10.0.0.3:80", cluster, addresses);

    assertThat(rows(waypoint + istio("10.0.0.3:15008", "connect_originate", addresses)))
        .containsExactly("10.0.0.1>10.0.0.3 8..128 GET /a 200");
    assertThat(details(waypoint).dstService()).isEqualTo("cart.shop");
  }

  @Test
  void freeTextInALineMovesNoField() throws IOException {
    String awkward =
        GATEWAY
            .replace("curl/8.5", "a \" \"b\" 1 2 3 4 \"c")
            .replace(
                "via_upstream - \"-\"",
                "upstream_reset{connection failure} - \"delayed connect error: 111\"");

    assertThat(rows(awkward)).isEqualTo(rows(GATEWAY));
    assertThat(rows(GATEWAY.replace(" via_upstream - \"-\"", " \"-\" \"-\"")))
        .isEqualTo(rows(GATEWAY));
    assertThat(rows(GATEWAY.replace("\n", "\r\n"))).isEqualTo(rows(GATEWAY));
  }

  @Test
  void aTcpConnectionHasNoStatus() throws IOException {
    assertThat(rows(OUTBOUND.replace("\"GET /a HTTP/1.1\" 200", "\"- - -\" 0")))
        .containsExactly("10.0.0.1>10.0.0.3 8..128 TCP");
  }

  @Test
  void theProxysOwnMessagesAreSkipped() throws IOException {
    String messages =
        """
        2024-05-01T12:00:00.000000Z\tinfo\tEffective config: binaryPath: /usr/local/bin/envoy
        concurrency: 2
        proxyMetadata: {}
        tracing:
          zipkin:
            address: zipkin.istio-system:9411
        - a.b

        [2024-05-01 12:00:00.000][1][info][main] starting
        {"level":"info","time":"2024-05-01T12:00:00Z","msg":"ready"}
        """;

    assertThat(rows(messages + ENVOY)).isEqualTo(rows(ENVOY));
  }

  @Test
  void isRecognized() {
    assertThat(List.of(ENVOY, GATEWAY)).allMatch(format()::recognizes);
  }

  private Details details(String line) throws IOException {
    return Reading.of(format(), line).calls().get(0).details();
  }

  private List<String> rows(String log) throws IOException {
    Reading reading = Reading.of(format(), log);
    assertThat(reading.rejects()).isEmpty();
    return Rows.of(reading);
  }

  /** The addresses are the upstream's local one, and the downstream's local and remote ones. */
  private static String istio(String upstream, String cluster, String addresses) {
    return """
        [2024-05-01T12:00:00.008Z] "GET /a HTTP/1.1" 200 - via_upstream - "-" 0 135 120 118 "-"\
         "curl/8.5" "r1" "cart:80" "%s" %s %s - default
        """
        .formatted(upstream, cluster, addresses);
  }
}

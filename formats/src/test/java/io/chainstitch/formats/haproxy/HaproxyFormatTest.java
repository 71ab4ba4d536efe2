package io.chainstitch.formats.haproxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HaproxyFormatTest extends FormatSuite {
  private static final String HTTP = line("orders/o1 2/30/1/60/100 200", "----");
  private static final String TCP =
      "10.0.0.1:4711 [01/May/2024:12:00:00.008] db db/10.0.0.5:5432 5/1/100 212 -- 1/1/1/1/0 0/0\n";

  @Override
  protected Format format() {
    return Formats.named("haproxy");
  }

  @Override
  protected byte[] good() {
    return (HTTP + TCP).getBytes(UTF_8);
  }

  @Override
  protected int goodCalls() {
    return 4;
  }

  @Override
  protected byte[] goodAndOneBad() {
    return (HTTP + HTTP.replace("May", "Mai") + TCP).getBytes(UTF_8);
  }

  @Test
  void theServersCallStartsAfterTheQueue() throws IOException {
    assertThat(Rows.of(Reading.of(format(), HTTP + TCP)))
        .containsExactly(
            "10.0.0.1>www 8..108 GET /a 200",
            "www>o1.orders 40..108 GET /a 200",
            "10.0.0.1>db 8..108 TCP",
            "db>10.0.0.5 13..108 TCP");
  }

  @ParameterizedTest
  @CsvSource({
    "orders/<NOSRV> 0/100/-1/-1/100 503, sQ--, 503 failed",
    "orders/o1 0/-1/-1/-1/100 503, CQ--, 503 failed",
    "www/<NOSRV> 0/-1/-1/-1/0 302, LR--, 302",
    "orders/o1 0/0/1/-1/100 -1, CH--, no reply failed; no reply failed",
    "orders/o1 0/0/1/5/100 200, CD--, 200; 200",
    "orders/o1 0/0/1/5/+6 200, --NI, 200; 200",
    "orders/o1 0/0/1/5/100 200, sD--, 200 failed; 200 failed",
    "orders/o1 0/0/-1/-1/100 503, sC--, 503 failed; no reply failed"
  })
  void theTerminationStateSaysWhatFailed(String middle, String state, String outcomes)
      throws IOException {
    assertThat(Reading.of(format(), line(middle, state)).calls())
        .map(call -> Rows.outcome(call).replace("GET /a ", ""))
        .containsExactly(outcomes.split("; "));
  }

  @Test
  void optionsAndTheInventorySupplyWhatTheLogLacks(@TempDir Path dir) throws IOException {
    Path inventory =
        Files.writeString(
            dir.resolve("i.yaml"),
            "services: [{name: shop, addresses: [10.0.0.3], reached_at: [o1.orders]}]");
    Reading reading =
        Reading.with(
            format(),
            HTTP.replace(":12:", ":14:") + HTTP.replace("orders/", "other/"),
            "--local-address=10.0.0.2",
            "--time-zone=Europe/Paris",
            "--inventory=" + inventory);

    assertThat(Rows.of(reading))
        .startsWith("10.0.0.1>10.0.0.2 8..108 GET /a 200", "10.0.0.2>o1.orders 40..108 GET /a 200");
    assertThat(reading.calls().get(1).dstHost()).isEqualTo("shop");
    assertThat(reading.calls())
        .map(call -> call.details().dstService())
        .containsExactly("", "shop", "", "other");
  }

  @Test
  void anIpv6AddressLosesItsPortThoughItHasNoBrackets() throws IOException {
    String line =
        HTTP.replace("10.0.0.1:", "fd00::1:")
            .replace("{shop}", "frontend=fd00::2:80 server=fd00::3:8080");

    assertThat(Reading.of(format(), line).calls())
        .map(call -> call.srcIp() + " " + call.dstIp() + " " + call.details().dstPort())
        .containsExactly("fd00::1 fd00::2 80", "fd00::2 fd00::3 8080");
  }

  @Test
  void aRejectsReasonShowsNoCredential() throws IOException {
    assertThat(Reading.of(format(), HTTP + "GET /a?token=abc HTTP/1.1").rejects())
        .singleElement()
        .asString()
        .contains("'GET /a?token=[hidden] HTTP/1.1'");
  }

  @Test
  void whatAClientSentIsNoAddedField() throws IOException {
    String sent = HTTP.replace("{shop}", "{a server=10.0.0.9:80 }").replace("/a", "/a? id=7 ");

    assertThat(Rows.of(Reading.of(format(), sent))).isEqualTo(Rows.of(Reading.of(format(), HTTP)));
  }

  @Test
  void aLineThatWouldKeepAPatternBusyIsOnlyRejected() throws IOException {
    assertThat(Reading.of(format(), HTTP + "/".repeat(1_000_000)).rejects()).hasSize(1);
  }

  @Test
  void itsOwnMessagesAreCounted() throws IOException {
    String messages =
        """
        [NOTICE]   (1) : New worker (8) forked
        May  1 12:00:00 gw haproxy[8]: Server orders/o1 is DOWN, reason: Layer4 timeout
        -- Boot 0a1b --
        May  1 12:00:00 gw systemd[1]: Started HAProxy Load Balancer.
        """;
    String handshake = "10.0.0.1:1 [01/May/2024:12:00:00.008] www/1: SSL handshake failure\n";
    Reading reading = Reading.of(format(), messages + HTTP + handshake);

    assertThat(reading.rejects()).isEmpty();
    assertThat(reading.notes()).singleElement().asString().startsWith("skipped 5 lines");
    assertThat(format().recognizes(HTTP)).isTrue();
  }

  private static String line(String middle, String state) {
    return "10.0.0.1:4711 [01/May/2024:12:00:00.008] www~ %s 118 - - %s 3/3/2/2/0 0/0 {shop} \"GET /a HTTP/1.1\"\n"
        .formatted(middle, state);
  }
}

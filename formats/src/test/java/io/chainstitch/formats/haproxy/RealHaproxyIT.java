package io.chainstitch.formats.haproxy;

import static io.chainstitch.formats.log.RealProxy.CLIENT;
import static io.chainstitch.formats.log.RealProxy.PROXY;
import static io.chainstitch.formats.log.RealProxy.SERVER;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.RealProxy;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real HAProxy, with its stock logs and with the lines that the manual says to paste. */
@EnabledOnOs(OS.LINUX)
class RealHaproxyIT {
  private static final String CONFIG =
      """
      global
        log stdout format %s local0
      defaults
        log global
        mode http
        timeout connect 1s
        timeout queue 60s
        timeout client 60s
        timeout server 60s
      frontend www
        bind 127.0.42.2:PORT
        %s
        capture request header Host len 30
        http-request deny if { path /denied }
        use_backend flaky if { path /retried }
        use_backend dead if { path /refused }
        use_backend hasty if { path /hang }
        default_backend orders
      backend orders
        server o1 127.0.42.3:PORT maxconn 1
      backend flaky
        balance first
        option redispatch 1
        server f1 127.0.42.9:PORT maxconn 9
        server f2 127.0.42.3:PORT maxconn 9
      backend dead
        retries 1
        server d1 127.0.42.9:PORT
      backend hasty
        timeout server 300ms
        server h1 127.0.42.3:PORT
      listen raw
        bind 127.0.42.4:PORT
        mode tcp
        %s
        server r1 127.0.42.3:PORT
      """;

  @TempDir Path home;

  @Test
  void theManualsLinesGiveAddressesAndTrueTimes() throws IOException {
    List<String> pasted =
        RealProxy.manual("proxies.md").lines().filter(l -> l.startsWith("log-format")).toList();
    try (RealProxy proxy = new RealProxy(home)) {
      List<Call> calls = callsOf(proxy, "raw", pasted.get(0), pasted.get(1));

      assertThat(rows(calls))
          .contains(
              CLIENT + ">" + PROXY + " GET /cart/{id} 200",
              PROXY + ">" + SERVER + " GET /cart/{id} 200",
              PROXY + ">" + SERVER + " GET /retried 200",
              PROXY + ">127.0.42.9 GET /refused refused failed",
              CLIENT + ">127.0.42.4 TCP",
              "127.0.42.4>" + SERVER + " TCP");
      assertThat(calls).allMatch(call -> call.details().dstPort() == proxy.port);
      List<Call> queued = to(calls, "GET /queued");
      long[] served = proxy.served.get("/queued");
      assertThat(queued.get(1).startMs())
          .isBetween(proxy.served.get("/slow")[1] - 3, served[0] + 3);
      assertThat(queued.get(1).endMs()).isGreaterThanOrEqualTo(served[1] - 3);
      assertThat(queued.get(0).details().tags()).containsKey("queued_ms");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rfc3164", "rfc5424"})
  void theStockLogTellsHowEachRequestEnded(String syslog) throws IOException {
    try (RealProxy proxy = new RealProxy(home)) {
      List<Call> calls = callsOf(proxy, syslog, "option httplog", "option tcplog");

      assertThat(rows(calls))
          .filteredOn(row -> !row.matches(".* /(ready|slow|queued) .*"))
          .containsExactlyInAnyOrder(
              CLIENT + ">www GET /cart/{id} 200",
              "www>o1.orders GET /cart/{id} 200",
              CLIENT + ">www GET /broken 503 failed",
              "www>o1.orders GET /broken 503 failed",
              CLIENT + ">www GET /cut 200 failed",
              "www>o1.orders GET /cut 200 failed",
              CLIENT + ">www GET /denied 403",
              CLIENT + ">www GET /retried 200",
              "www>f2.flaky GET /retried 200",
              CLIENT + ">www GET /refused 503 failed",
              "www>d1.dead GET /refused refused failed",
              CLIENT + ">www GET /hang 504 failed",
              "www>h1.hasty GET /hang no reply failed",
              CLIENT + ">raw TCP",
              "raw>r1.raw TCP");
      assertThat(to(calls, "GET /retried").get(1).details().tags()).containsEntry("retries", "1");
      assertThat(to(calls, "GET /cart/{id}").get(1).startMs())
          .isBetween(proxy.served.get("/ready")[0] - 3, proxy.served.get("/cart/17")[0] + 3);
    }
  }

  private List<Call> callsOf(RealProxy proxy, String syslog, String http, String tcp)
      throws IOException {
    proxy.write("haproxy.cfg", CONFIG.formatted(syslog, http, tcp));
    proxy.start("haproxy", "-db", "-f", "haproxy.cfg");
    List.of("/cart/17?q=x", "/broken", "/cut", "/denied", "/retried", "/refused", "/hang")
        .forEach(proxy::get);
    proxy.get("127.0.42.4", "/plain");
    try (Socket slow = proxy.sendUntilServed("/slow")) {
      proxy.get("/queued");
      slow.getInputStream().readAllBytes();
    }
    String log = proxy.logWith("/queued", "/slow", "/hang", "raw/r1");
    Reading reading =
        syslog.equals("raw")
            ? Reading.of(Formats.named("haproxy"), log)
            : Reading.with(Formats.named("haproxy"), log, "--time-zone=+05:30");
    assertThat(reading.rejects()).as(log).isEmpty();
    return reading.calls();
  }

  private static List<Call> to(List<Call> calls, String operation) {
    return calls.stream().filter(call -> call.details().operation().equals(operation)).toList();
  }

  private static List<String> rows(List<Call> calls) {
    return calls.stream().map(Rows::untimed).toList();
  }
}

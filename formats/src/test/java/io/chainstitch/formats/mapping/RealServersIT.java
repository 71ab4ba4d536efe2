package io.chainstitch.formats.mapping;

import static io.chainstitch.formats.log.RealProxy.CLIENT;
import static io.chainstitch.formats.log.RealProxy.PROXY;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.RealProxy;
import io.chainstitch.formats.log.Rows;
import io.chainstitch.formats.log.StockLogs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Servers that have no format of their own, with the mapping or the setting that is offered. */
@EnabledOnOs(OS.LINUX)
class RealServersIT {
  @TempDir Path home;

  @Test
  void theExampleReadsCaddy() throws IOException {
    try (RealProxy proxy = new RealProxy(home)) {
      proxy.write(
          "Caddyfile",
          """
          {
            admin off
            auto_https off
          }
          http://127.0.42.2:PORT {
            bind 127.0.42.2
            log
            reverse_proxy 127.0.42.3:PORT
          }
          """);
      proxy.start("caddy", "run", "--config", "Caddyfile");

      check(proxy, RealProxy.root().resolve("examples/mapping/caddy.yaml").toString());
    }
  }

  @Test
  void theSettingThatMendsApachesLogDoes() throws IOException {
    String advice = StockLogs.adviceOn("a - - [01/May/2024:12:00:00 +0000] \"GET /").orElseThrow();
    try (RealProxy proxy = new RealProxy(home)) {
      proxy.write(
          "httpd.conf",
          """
          LoadModule mpm_event_module /usr/lib/apache2/modules/mod_mpm_event.so
          LoadModule authz_core_module /usr/lib/apache2/modules/mod_authz_core.so
          LoadModule proxy_module /usr/lib/apache2/modules/mod_proxy.so
          LoadModule proxy_http_module /usr/lib/apache2/modules/mod_proxy_http.so
          ServerName shop
          Listen 127.0.42.2:PORT
          PidFile pid
          ErrorLog out
          CustomLog out chainstitch
          ProxyPass / http://127.0.42.3:PORT/
          """
              + advice.substring(advice.indexOf("LogFormat"), advice.indexOf(", and read")));
      proxy.start(
          "apache2", "-d", home.toString(), "-f", "httpd.conf", "-DNO_DETACH", "-DFOREGROUND");

      check(proxy, "nginx");
    }
  }

  private static void check(RealProxy proxy, String format) throws IOException {
    long beforeMs = System.currentTimeMillis();
    List.of("/slow/17?q=x", "/broken").forEach(proxy::get);
    String log = proxy.logWith("/slow", "/broken");
    Reading reading = Reading.of(Formats.named(format), log);
    List<Call> calls =
        reading.calls().stream().filter(call -> !Rows.outcome(call).contains("/ready")).toList();

    assertThat(reading.rejects()).as(log).isEmpty();
    assertThat(reading.notes()).singleElement().asString().contains("skipped");
    assertThat(calls)
        .map(Rows::untimed)
        .containsExactlyInAnyOrder(
            CLIENT + ">" + PROXY + " GET /slow/{id} 200",
            CLIENT + ">" + PROXY + " GET /broken 503 failed");
    assertThat(calls)
        .filteredOn(call -> !call.details().error())
        .singleElement()
        .matches(call -> call.startMs() >= beforeMs && call.latencyMs() >= 500);
  }
}

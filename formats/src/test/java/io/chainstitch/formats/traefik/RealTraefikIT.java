package io.chainstitch.formats.traefik;

import static io.chainstitch.formats.log.RealProxy.CLIENT;
import static io.chainstitch.formats.log.RealProxy.PROXY;
import static io.chainstitch.formats.log.RealProxy.SERVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.chainstitch.call.Call;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.RealProxy;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real Traefik, whose own messages are in the same stream as its requests. */
@EnabledOnOs(OS.LINUX)
class RealTraefikIT {
  private static final String ROUTES =
      """
      http:
        routers:
          all: {rule: 'PathPrefix(`/`) && !Path(`/nowhere`)', service: orders, priority: 1}
          refused: {rule: 'Path(`/refused`)', service: dead}
        services:
          orders: {loadBalancer: {servers: [{url: 'http://127.0.42.3:PORT'}]}}
          dead: {loadBalancer: {servers: [{url: 'http://127.0.42.9:PORT'}]}}
      """;

  @TempDir Path home;

  @ParameterizedTest
  @ValueSource(strings = {"common", "json"})
  void everyKindOfRequestGivesItsCalls(String ownMessages) throws IOException {
    try (RealProxy proxy = new RealProxy(home)) {
      start(proxy, "json", ownMessages);
      List.of("/cart/17?q=x", "/broken", "/refused", "/nowhere").forEach(proxy::get);
      proxy.sendUntilServed("/hang").close();
      String log = proxy.logWith("/cart", "/broken", "/refused", "/nowhere", "/hang");
      Reading reading = Reading.with(Formats.named("traefik"), log, "--local-address=" + PROXY);

      assertThat(reading.rejects()).as(log).isEmpty();
      assertThat(reading.notes()).singleElement().asString().contains("own messages");
      assertThat(reading.calls())
          .map(Rows::untimed)
          .filteredOn(row -> !row.contains("/ready"))
          .containsExactlyInAnyOrder(
              CLIENT + ">" + PROXY + " GET /cart/{id} 200",
              PROXY + ">" + SERVER + " GET /cart/{id} 200",
              CLIENT + ">" + PROXY + " GET /broken 503 failed",
              PROXY + ">" + SERVER + " GET /broken 503 failed",
              CLIENT + ">" + PROXY + " GET /refused 502 failed",
              PROXY + ">127.0.42.9 GET /refused 502 failed",
              CLIENT + ">" + PROXY + " GET /nowhere 404",
              CLIENT + ">" + PROXY + " GET /hang 499 failed",
              PROXY + ">" + SERVER + " GET /hang 499 failed");
      Call cart = sent(reading, "GET /cart/{id}");
      assertThat(cart.endMs()).isGreaterThanOrEqualTo(proxy.served.get("/cart/17")[1]);
      assertThat(cart.latencyMs()).isGreaterThanOrEqualTo(10);
      assertThat(cart.details().dstService()).isEqualTo("orders");
      assertThat(cart.details().dstPort()).isEqualTo(proxy.port);
    }
  }

  @Test
  void itsDefaultLogIsNamed() throws IOException {
    try (RealProxy proxy = new RealProxy(home)) {
      start(proxy, "common", "common");
      String log = proxy.logWith("all@file");

      assertThatIOException()
          .isThrownBy(() -> Reading.of(Formats.named("traefik"), log))
          .withMessageContainingAll("Traefik's default log", "--accesslog.format=json");
    }
  }

  private static Call sent(Reading reading, String operation) {
    return reading.calls().stream()
        .filter(call -> call.srcIp().equals(PROXY) && call.details().operation().equals(operation))
        .findFirst()
        .orElseThrow();
  }

  private static void start(RealProxy proxy, String requests, String messages) throws IOException {
    proxy.write("routes.yaml", ROUTES);
    proxy.start(
        "traefik",
        "--global.checknewversion=false",
        "--global.sendanonymoususage=false",
        "--entrypoints.web.address=127.0.42.2:PORT",
        "--entrypoints.web.transport.lifecycle.gracetimeout=1s",
        "--providers.file.filename=routes.yaml",
        "--log.level=INFO",
        "--log.format=" + messages,
        "--accesslog.format=" + requests);
  }
}

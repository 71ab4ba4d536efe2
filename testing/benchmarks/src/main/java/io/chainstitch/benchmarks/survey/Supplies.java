package io.chainstitch.benchmarks.survey;

import com.google.common.base.Splitter;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import com.sun.net.httpserver.HttpServer;
import io.chainstitch.local.Installation;
import io.chainstitch.local.LocalBroker;
import io.chainstitch.oracle.AlertmanagerServer;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.oracle.OpenSearchServer;
import io.chainstitch.oracle.ServerProcess;
import io.chainstitch.oracle.ZipkinServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Gives what a row's command names in braces: a file, a server or a pipeline, made at first use.
 */
final class Supplies implements AutoCloseable {
  private static final Pattern NAME = Pattern.compile("\\{([\\w.-]+)}");

  private final Path dir;
  private final Inputs inputs;
  private final Map<String, String> addresses = new HashMap<>();
  private final List<Runnable> stops = new ArrayList<>();
  private final Pipelines pipelines;

  Supplies(Path dir, Path inputsDir) {
    this.dir = dir;
    inputs = new Inputs(inputsDir);
    pipelines = new Pipelines(inputs);
  }

  List<String> fill(String command, int records) throws Exception {
    List<String> arguments = new ArrayList<>();
    for (String word : Splitter.on(' ').split(command)) {
      StringBuilder filled = new StringBuilder();
      Matcher name = NAME.matcher(word);
      while (name.find()) {
        name.appendReplacement(filled, Matcher.quoteReplacement("" + get(name.group(1), records)));
      }
      arguments.add(name.appendTail(filled).toString());
    }
    return arguments;
  }

  Path scratch() throws IOException {
    return Files.createTempDirectory(dir, "run");
  }

  @Override
  public void close() {
    stops.forEach(Runnable::run);
  }

  private Object get(String name, int records) throws Exception {
    return switch (name) {
      case "records" -> records;
      case "scratch" -> scratch();
      case "examples" -> Installation.find().launcher().resolveSibling("../examples");
      case "id" -> inputs.middleCall(records).id();
      case "middle" -> inputs.middleCall(records).endMs();
      case "empty", "results", "tables", "alerts" ->
          pipelines.filledWith(name, records, address("broker"));
      default -> name.contains(".") ? inputs.file(name, records) : address(name);
    };
  }

  private String address(String server) throws Exception {
    String address = addresses.get(server);
    if (address == null) {
      address = start(server);
      addresses.put(server, address);
    }
    return address;
  }

  private String start(String server) throws Exception {
    switch (server) {
      case "broker" -> {
        LocalBroker broker = LocalBroker.start(scratch());
        stops.add(broker::close);
        return broker.bootstrapServers();
      }
      case "clickhouse" -> {
        ClickHouseServer clickHouse = new ClickHouseServer();
        stops.add(clickHouse::close);
        return clickHouse.url();
      }
      case "opensearch" -> {
        OpenSearchServer openSearch = new OpenSearchServer();
        stops.add(openSearch::close);
        return "http://127.0.0.1:" + openSearch.port();
      }
      case "zipkin" -> {
        // It decodes every span, but its memory would not hold them all.
        ServerProcess zipkin = ZipkinServer.start("--zipkin.collector.sample-rate=0.01");
        stops.add(zipkin::close);
        return zipkin.url();
      }
      case "alertmanager" -> {
        AlertmanagerServer alertmanager = new AlertmanagerServer();
        stops.add(alertmanager::close);
        return alertmanager.url();
      }
      case "smtp" -> {
        GreenMail mail = new GreenMail(new ServerSetup(0, "127.0.0.1", "smtp").dynamicPort());
        mail.start();
        stops.add(mail::stop);
        return "smtp://127.0.0.1:" + mail.getSmtp().getPort();
      }
      case "receiver" -> {
        return receiver();
      }
      default -> throw new IllegalArgumentException("nothing is called " + server);
    }
  }

  /** It takes any request. DingTalk's client wants a code in the answer, and OTLP's nothing. */
  private String receiver() throws IOException {
    HttpServer receiver =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    receiver.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
            if (exchange.getRequestURI().getPath().endsWith("/traces")) {
              exchange.sendResponseHeaders(200, -1);
            } else {
              exchange.sendResponseHeaders(200, 0);
              exchange.getResponseBody().write("{\"errcode\":0}".getBytes(StandardCharsets.UTF_8));
            }
          }
        });
    receiver.start();
    stops.add(() -> receiver.stop(0));
    return "http://127.0.0.1:" + receiver.getAddress().getPort();
  }
}

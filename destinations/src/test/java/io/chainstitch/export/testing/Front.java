package io.chainstitch.export.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import okhttp3.ConnectionPool;
import okhttp3.OkHttpClient;
import okhttp3.RequestBody;
import okhttp3.Response;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;

/** A proxy before a server. It passes each request on, unless its rule has an answer. */
public final class Front implements AutoCloseable {
  static {
    // Otherwise each answer waits 40 ms for an acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  private static final OkHttpClient CLIENT =
      new OkHttpClient.Builder()
          .readTimeout(Duration.ofMinutes(1))
          .connectionPool(new ConnectionPool(0, 1, TimeUnit.SECONDS))
          .build();

  public record Request(String method, String path, Headers headers, byte[] body) {
    public String header(String name) {
      return headers.getFirst(name);
    }

    public boolean holds(String ascii) {
      return new String(body, ISO_8859_1).contains(ascii);
    }
  }

  public record Answer(int status, Map<String, String> headers, byte[] body) {
    public Answer(int status, String text) {
      this(status, Map.of(), text.getBytes(UTF_8));
    }
  }

  public final List<Request> requests = new CopyOnWriteArrayList<>();
  public volatile Function<Request, Answer> rule = request -> null;

  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final int behind;

  public Front(int behind) throws IOException {
    this(HttpServer.create(ANY_PORT, 0), behind);
  }

  private Front(HttpServer server, int behind) {
    this.server = server;
    this.behind = behind;
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  /** One with nothing behind it. */
  public static Front answering(Function<Request, Answer> rule) throws IOException {
    Front front = new Front(0);
    front.rule = rule;
    return front;
  }

  /** One that speaks TLS, and writes its certificate to the file. */
  public static Front withTls(int behind, Path certificate) throws IOException {
    HeldCertificate held =
        new HeldCertificate.Builder().addSubjectAlternativeName("127.0.0.1").build();
    Files.writeString(certificate, held.certificatePem());
    HttpsServer server = HttpsServer.create(ANY_PORT, 0);
    server.setHttpsConfigurator(
        new HttpsConfigurator(
            new HandshakeCertificates.Builder().heldCertificate(held).build().sslContext()));
    return new Front(server, behind);
  }

  /** An answer that comes only when the proxy is closed. */
  public static Answer never() {
    try {
      new CountDownLatch(1).await();
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
    return new Answer(503, "closed");
  }

  public int port() {
    return server.getAddress().getPort();
  }

  public String address() {
    return "127.0.0.1:" + port();
  }

  @Override
  public void close() {
    threads.shutdownNow();
    server.stop(0);
  }

  /** What the server behind answers. */
  public Answer pass(Request request) {
    return pass(request, behind);
  }

  public static Answer pass(Request request, int port) {
    okhttp3.Request.Builder onward =
        new okhttp3.Request.Builder()
            .url("http://127.0.0.1:" + port + request.path())
            .method(
                request.method(),
                request.method().matches("GET|HEAD") ? null : RequestBody.create(request.body()));
    if (request.header("Content-Type") != null) {
      onward.header("Content-Type", request.header("Content-Type"));
    }
    try (Response response = CLIENT.newCall(onward.build()).execute()) {
      Map<String, String> headers = new HashMap<>();
      response.headers().names().stream()
          .filter(name -> name.matches("(?i)x-.*|content-type"))
          .forEach(name -> headers.put(name, response.header(name)));
      return new Answer(response.code(), headers, response.body().bytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Request request =
          new Request(
              exchange.getRequestMethod(),
              exchange.getRequestURI().toString(),
              exchange.getRequestHeaders(),
              exchange.getRequestBody().readAllBytes());
      requests.add(request);
      Answer own = rule.apply(request);
      Answer answer = own != null ? own : pass(request);
      answer.headers().forEach(exchange.getResponseHeaders()::set);
      int length = answer.body().length;
      exchange.sendResponseHeaders(answer.status(), length == 0 ? -1 : length);
      exchange.getResponseBody().write(answer.body());
    }
  }
}

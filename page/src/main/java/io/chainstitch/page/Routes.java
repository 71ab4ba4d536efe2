package io.chainstitch.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Ints;
import io.chainstitch.json.Json;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.text.SafeText;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/** Answers the requests of a live page, and of programs that read its chains. */
final class Routes extends Handler.Abstract {
  private static final String JSON = "application/json";
  private static final int USUAL_LIMIT = 100;

  /** However many look, making their data takes one part in so many of the time. */
  private static final int TIME_SHARE = 10;

  /** But on a slow machine a page must still move. */
  private static final long LONGEST_REST_NS = 4_000_000_000L;

  private record Answer(int status, String type, ByteBuffer body) {
    Answer(int status, String type, byte[] body) {
      this(status, type, ByteBuffer.wrap(body));
    }

    static Answer refusal(int status, String reason) {
      return new Answer(status, "text/plain; charset=utf-8", (reason + "\n").getBytes(UTF_8));
    }
  }

  private final LiveStore store;
  private final Access access;
  private final Object making = new Object();
  private byte[] data = {};
  private volatile long dataVersion = -1;
  private volatile long restUntilNs = System.nanoTime();

  Routes(LiveStore store, Access access) {
    this.store = store;
    this.access = access;
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) throws IOException {
    HttpFields asked = request.getHeaders();
    HttpFields.Mutable headers = response.getHeaders();
    headers.put(HttpHeader.CACHE_CONTROL, "no-store");
    headers.put("X-Content-Type-Options", "nosniff");
    headers.put("Cross-Origin-Resource-Policy", "same-origin");
    // The rest of the policy is in the page, so that it is in a saved one too.
    headers.put("Content-Security-Policy", "frame-ancestors 'none'");
    String host = asked.get(HttpHeader.HOST);
    Answer answer;
    if (!access.isOwnHost(host)) {
      answer =
          Answer.refusal(
              HttpStatus.FORBIDDEN_403, "This Host is not the server's. See --allow-host.");
    } else if (!Access.isOwnOrigin(asked.get(HttpHeader.ORIGIN), host)) {
      answer = Answer.refusal(HttpStatus.FORBIDDEN_403, "Another site may not read this one.");
    } else if (!access.admits(asked.get(HttpHeader.AUTHORIZATION))) {
      headers.put(HttpHeader.WWW_AUTHENTICATE, "Basic realm=\"Chainstitch\", charset=\"UTF-8\"");
      answer =
          Answer.refusal(
              HttpStatus.UNAUTHORIZED_401,
              "Give the token as the password of any user, or as 'Authorization: Bearer TOKEN'.");
    } else if (!request.getMethod().equals("GET") && !request.getMethod().equals("HEAD")) {
      headers.put(HttpHeader.ALLOW, "GET, HEAD");
      answer = Answer.refusal(HttpStatus.METHOD_NOT_ALLOWED_405, "This server is read-only.");
    } else if (Request.getPathInContext(request).equals("/api/chains")) {
      String given = Request.extractQueryParameters(request).getValue("limit");
      if (given == null || given.matches("\\d+")) {
        sendChains(given == null ? USUAL_LIMIT : limitOf(given), response);
        done.succeeded();
        return true;
      }
      answer = Answer.refusal(HttpStatus.BAD_REQUEST_400, "limit must be a whole number.");
    } else {
      answer = get(Request.getPathInContext(request));
    }
    response.setStatus(answer.status());
    headers.put(HttpHeader.CONTENT_TYPE, answer.type());
    response.write(true, answer.body(), done);
    return true;
  }

  private static int limitOf(String digits) {
    Integer limit = Ints.tryParse(digits);
    return limit == null ? LiveStore.MOST_CHAINS : limit;
  }

  private Answer get(String path) throws IOException {
    return switch (path) {
      case "/" ->
          new Answer(
              HttpStatus.OK_200, "text/html; charset=utf-8", Page.live(new String(data(), UTF_8)));
      case "/api/page" -> new Answer(HttpStatus.OK_200, JSON, data());
      case "/api/status" -> new Answer(HttpStatus.OK_200, JSON, status());
      default -> Answer.refusal(HttpStatus.NOT_FOUND_404, "There are / and /api/chains?limit=N.");
    };
  }

  private void sendChains(int limit, Response response) throws IOException {
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, JSON);
    try (OutputStream out = new BufferedOutputStream(Content.Sink.asOutputStream(response))) {
      out.write('[');
      String separator = "";
      for (Chain chain : store.newest(limit)) {
        out.write(separator.getBytes(UTF_8));
        out.write(ProtoJson.toJson(chain));
        separator = ",\n";
      }
      out.write(']');
    }
  }

  /** Its version is that of the data which a request would get now. */
  private byte[] status() {
    LiveStore.Status status = store.status();
    return Json.toBytes(
        json -> {
          json.writeStartObject();
          json.writeNumberField("version", isResting() ? dataVersion : status.version());
          json.writeNumberField("idle_ms", status.idleMs());
          json.writeArrayFieldStart("warnings");
          for (String warning : status.warnings()) {
            json.writeString(SafeText.escape(warning));
          }
          json.writeEndArray();
          json.writeEndObject();
        });
  }

  private byte[] data() throws IOException {
    synchronized (making) {
      if (!isResting() && store.status().version() != dataVersion) {
        long beganNs = System.nanoTime();
        LiveStore.Snapshot snapshot = store.snapshot();
        data = snapshot.json().getBytes(UTF_8);
        dataVersion = snapshot.version();
        long tookNs = System.nanoTime() - beganNs;
        restUntilNs = beganNs + tookNs + Math.min((TIME_SHARE - 1) * tookNs, LONGEST_REST_NS);
      }
      return data;
    }
  }

  private boolean isResting() {
    return System.nanoTime() - restUntilNs < 0;
  }
}

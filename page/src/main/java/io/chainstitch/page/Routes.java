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
import java.util.Objects;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** Answers the requests of a live page, and of programs that read its chains. */
final class Routes extends Handler.Abstract {
  private static final String JSON = "application/json";
  private static final int USUAL_LIMIT = 100;

  /** However many look, making their data takes one part in so many of the time. */
  private static final int TIME_SHARE = 10;

  /** But on a slow machine a page must still move. */
  private static final long LONGEST_REST_NS = 4_000_000_000L;

  private interface Body {
    void writeTo(OutputStream out) throws IOException;
  }

  private record Answer(int status, String type, Body body) {
    static Answer json(byte[] json) {
      return new Answer(HttpStatus.OK_200, JSON, out -> out.write(json));
    }

    static Answer refusal(int status, String reason) {
      byte[] line = (reason + "\n").getBytes(UTF_8);
      return new Answer(status, "text/plain; charset=utf-8", out -> out.write(line));
    }
  }

  private final Page page = Page.live();
  private final LiveStore store;
  private final Access access;
  private final Object making = new Object();
  private byte[] data = {};
  private volatile long dataVersion = -1;
  private volatile long restUntilNs = System.nanoTime();

  Routes(LiveStore store, Access access) throws IOException {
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
    } else {
      answer = get(request);
    }
    response.setStatus(answer.status());
    headers.put(HttpHeader.CONTENT_TYPE, answer.type());
    OutputStream out = new BufferedOutputStream(Content.Sink.asOutputStream(response));
    answer.body().writeTo(out);
    // Only now, so that an answer that broke off does not look whole.
    out.close();
    done.succeeded();
    return true;
  }

  private Answer get(Request request) throws IOException {
    return switch (Request.getPathInContext(request)) {
      case "/" -> {
        byte[] latest = data();
        yield new Answer(
            HttpStatus.OK_200, "text/html; charset=utf-8", out -> page.write(latest, out));
      }
      case "/api/chains" -> chains(Request.extractQueryParameters(request).getValue("limit"));
      case "/api/page" -> Answer.json(data());
      case "/api/status" -> Answer.json(status());
      default -> Answer.refusal(HttpStatus.NOT_FOUND_404, "There are / and /api/chains?limit=N.");
    };
  }

  private Answer chains(@Nullable String given) {
    if (given != null && !given.matches("\\d+")) {
      return Answer.refusal(HttpStatus.BAD_REQUEST_400, "limit must be a whole number.");
    }
    int limit =
        given == null
            ? USUAL_LIMIT
            : Objects.requireNonNullElse(Ints.tryParse(given), LiveStore.MOST_CHAINS);
    return new Answer(
        HttpStatus.OK_200,
        JSON,
        out -> {
          out.write('[');
          String separator = "";
          for (Chain chain : store.newest(limit)) {
            out.write(separator.getBytes(UTF_8));
            out.write(ProtoJson.toJson(chain));
            separator = ",\n";
          }
          out.write(']');
        });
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

package io.chainstitch.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.http.SuspectException.Suspect;
import java.io.IOException;
import okhttp3.Headers;
import org.jspecify.annotations.Nullable;

/** What a server answered. */
public final class Reply {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final ImmutableSet<Integer> NOT_THE_REQUEST =
      ImmutableSet.of(401, 404, 405, 407, 429, 502, 503);

  private final int status;
  private final Headers headers;
  private final byte[] body;

  Reply(int status, Headers headers, byte[] body) {
    this.status = status;
    this.headers = headers;
    this.body = body;
  }

  public int status() {
    return status;
  }

  private boolean isOk() {
    return status / 100 == 2;
  }

  public @Nullable String header(String name) {
    return headers.get(name);
  }

  public byte[] body() {
    return body;
  }

  public String text() {
    return new String(body, UTF_8);
  }

  /** The missing node if the body is not JSON. */
  public JsonNode json() {
    try {
      return JSON.readTree(body);
    } catch (IOException e) {
      return MissingNode.getInstance();
    }
  }

  /** Whether a page for people has answered in place of an API. */
  public boolean isWebPage() {
    return String.valueOf(header("Content-Type")).startsWith("text/html");
  }

  /** This reply if it is a success. Otherwise throws its {@link #failure}. */
  public Reply orThrow() throws IOException {
    if (!isOk()) {
      throw failure();
    }
    return this;
  }

  /** The same for a request that holds no records, which therefore are not at fault. */
  public Reply orWait() throws IOException {
    if (!isOk()) {
      IOException failure = failure();
      throw failure instanceof BusyException ? failure : new IOException(describe());
    }
    return this;
  }

  /** What an error means in plain HTTP, and in OTLP. */
  private IOException failure() {
    if (status == 400 || status == 413 || status == 422) {
      return new RefusedException(describe());
    }
    String seconds = header("Retry-After");
    if (seconds != null && seconds.matches("\\d{1,6}")) {
      return new BusyException(describe(), Long.parseLong(seconds) * 1_000);
    }
    return status < 400 || NOT_THE_REQUEST.contains(status)
        ? new IOException(describe())
        : new SuspectException(
            describe(), status == 408 || status == 504 ? Suspect.SIZE : Suspect.CONTENT);
  }

  private String describe() {
    String advice = "";
    if (status == 401 || status == 403) {
      advice = " (check the credentials)";
    } else if (status == 404 || status == 405 || status / 100 == 3) {
      advice = " (check the URL)";
    }
    return "HTTP " + status + advice + (body.length == 0 ? "" : ": " + text());
  }
}

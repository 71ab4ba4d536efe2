package io.chainstitch.export.dingtalk;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableSet;
import com.google.common.hash.Hashing;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.channels.Messenger;
import io.chainstitch.export.channels.Notice;
import io.chainstitch.export.channels.Pager;
import io.chainstitch.export.channels.WebPort;
import io.chainstitch.http.BusyException;
import io.chainstitch.http.Http;
import io.chainstitch.http.HttpSettings;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.Reply;
import io.chainstitch.http.Target;
import io.chainstitch.json.Json;
import io.chainstitch.options.Secret;
import java.io.IOException;
import java.util.Base64;
import java.util.function.LongSupplier;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/** A group's custom robot. It is sent the type {@code text}, in which no name can be markup. */
public final class Robot implements Messenger {
  /** A robot takes 20 a minute, and is shut out for ten minutes if it is sent more. */
  private static final int PER_MINUTE = 18;

  /** A robot takes 20,000. The rest is for the key. */
  private static final int MAX_BYTES = 18_000;

  private static final ImmutableSet<String> TOO_FAST =
      ImmutableSet.of("130101", "410100", "660026");

  /** Too long, or with a link or words that are not allowed. */
  private static final ImmutableSet<String> BAD_TEXT =
      ImmutableSet.of("101002", "460101", "430101", "430102", "430103", "430104");

  private static final String INSECURE = "310000";

  private final Http http;
  private final @Nullable Secret secret;
  private final LongSupplier nowMs;

  private Robot(Http http, @Nullable Secret secret, LongSupplier nowMs) {
    this.http = http;
    this.secret = secret;
    this.nowMs = nowMs;
  }

  public static Destination.Factory setUp(Target target) {
    if (target.count("max-bytes", MAX_BYTES) > MAX_BYTES) {
      throw target.error("max-bytes can be at most " + MAX_BYTES);
    }
    HttpSettings http = new HttpSettings(target);
    Secret secret = target.secret("secret");
    return Pager.setUp(
        target,
        PER_MINUTE,
        MAX_BYTES,
        (context, notices) -> new Robot(http.open(), secret, context::nowMs));
  }

  @Override
  public void check() throws IOException {
    WebPort.checkOpen(http.url());
  }

  @Override
  public void deliver(Notice notice) throws IOException {
    byte[] body =
        Json.toBytes(
            out -> {
              out.writeStartObject();
              out.writeStringField("msgtype", "text");
              out.writeObjectFieldStart("text");
              out.writeStringField("content", notice.text() + "\nChainstitch key " + notice.key());
              out.writeEndObject();
              out.writeEndObject();
            });
    Reply reply = http.post(signedUrl(), "application/json; charset=utf-8", body).orThrow();
    // Errors come in the body of a 200.
    String code = reply.json().path("errcode").asText();
    String said = "DingTalk answers " + reply.text();
    if (TOO_FAST.contains(code)) {
      throw new BusyException(said + " (give each sender a robot of its own)", 60_000);
    } else if (BAD_TEXT.contains(code)) {
      throw new RefusedException(said);
    } else if (code.equals(INSECURE)) {
      throw new IOException(
          said + " (check #secret, the clock, and the robot's security settings)");
    } else if (!code.equals("0")) {
      boolean lost = code.isEmpty() || said.contains("token");
      throw new IOException(said + (lost ? " (check the URL and its access_token)" : ""));
    }
  }

  @Override
  public void close() {
    http.close();
  }

  private HttpUrl signedUrl() {
    if (secret == null) {
      return http.url();
    }
    String key = secret.reveal();
    String timestamp = String.valueOf(nowMs.getAsLong());
    byte[] signature =
        Hashing.hmacSha256(key.getBytes(UTF_8)).hashString(timestamp + "\n" + key, UTF_8).asBytes();
    return http.url()
        .newBuilder()
        .setQueryParameter("timestamp", timestamp)
        .setQueryParameter("sign", Base64.getEncoder().encodeToString(signature))
        .build();
  }
}

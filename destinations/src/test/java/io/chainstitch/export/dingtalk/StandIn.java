package io.chainstitch.export.dingtalk;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.export.channels.Texts;
import io.chainstitch.export.testing.Front;
import java.net.URLDecoder;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * A custom robot as DingTalk documents it: a token, a signature, 20,000 bytes, 20 messages a minute
 * and then ten minutes shut out, and every error in the body of a 200. Its clock is the requests'
 * signed timestamp, so that a test can move it.
 */
final class StandIn {
  static final String TOKEN = "0123456789abcdef";
  static final String SECRET = "SEC+open/sesame";

  final List<String> shown = new CopyOnWriteArrayList<>();
  final List<Integer> errors = new CopyOnWriteArrayList<>();

  private final List<Long> timesMs = new ArrayList<>();
  private long shutOutUntilMs;

  synchronized Front.Answer answer(Front.Request request) {
    Map<String, String> query = new HashMap<>();
    for (String pair : request.path().replaceFirst(".*\\?", "").split("&", -1)) {
      query.put(
          pair.replaceFirst("=.*", ""), URLDecoder.decode(pair.replaceFirst(".*?=", ""), UTF_8));
    }
    if (!TOKEN.equals(query.get("access_token"))) {
      return error(300001, "token is not exist");
    } else if (!sign(query.get("timestamp")).equals(query.get("sign"))) {
      return error(310000, "sign not match");
    } else if (!request.header("Content-Type").startsWith("application/json")) {
      return error(43004, "invalid Content-Type");
    } else if (isTooFast(Long.parseLong(query.get("timestamp")))) {
      return error(410100, "send too fast");
    }
    JsonNode body = Texts.json(request.body());
    String content = body.at("/text/content").asText();
    if (!body.path("msgtype").asText().equals("text") || content.isEmpty()) {
      return error(400105, "unsupported message type");
    } else if (content.getBytes(UTF_8).length > 20_000) {
      return error(460101, "message too long, exceed 20000 bytes");
    } else if (content.contains("forbidden")) {
      return error(430102, "inappropriate text");
    }
    shown.add(content);
    return new Front.Answer(200, "{\"errcode\":0,\"errmsg\":\"ok\"}");
  }

  synchronized boolean isTooFast(long nowMs) {
    timesMs.add(nowMs);
    if (timesMs.stream().filter(atMs -> nowMs - atMs <= 60_000).count() > 20) {
      shutOutUntilMs = nowMs + 600_000;
    }
    return nowMs < shutOutUntilMs;
  }

  private Front.Answer error(int code, String message) {
    errors.add(code);
    return new Front.Answer(200, "{\"errmsg\":\"%s\",\"errcode\":%d}".formatted(message, code));
  }

  private static String sign(String timestamp) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(SECRET.getBytes(UTF_8), "HmacSHA256"));
      return Base64.getEncoder()
          .encodeToString(mac.doFinal((timestamp + "\n" + SECRET).getBytes(UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }
}

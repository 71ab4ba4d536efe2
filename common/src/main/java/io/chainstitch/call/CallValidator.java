package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import org.jspecify.annotations.Nullable;

/** What makes a call valid, whether it came from a topic or a file. */
public final class CallValidator {
  /** The longest id or address. */
  public static final int MAX_TEXT_BYTES = 256;

  /** How far past the wall clock a call may end. */
  public static final long MAX_FUTURE_MS = 3_600_000;

  /** Times and latencies stay below this, so sums of them neither overflow nor round in JSON. */
  public static final long MAX_TIME_MS = 1L << 52;

  private CallValidator() {}

  /** Makes a call of these fields, deriving a missing latency or end from the other. */
  public static Call validate(
      String id,
      String srcIp,
      String dstIp,
      long startMs,
      @Nullable Long latencyMs,
      @Nullable Long endMs,
      long nowMs)
      throws InvalidCallException {
    return validate(
        encode("id", id),
        encode("src_ip", srcIp),
        encode("dst_ip", dstIp),
        startMs,
        latencyMs,
        endMs,
        nowMs);
  }

  private static Call validate(
      byte[] id,
      byte[] srcIp,
      byte[] dstIp,
      long startMs,
      @Nullable Long latencyMs,
      @Nullable Long endMs,
      long nowMs)
      throws InvalidCallException {
    checkText("id", id);
    checkText("src_ip", srcIp);
    checkText("dst_ip", dstIp);
    checkRange("start_at_ms", startMs);
    long latency;
    if (latencyMs != null) {
      latency = checkRange("latency_msec", latencyMs);
    } else if (endMs != null) {
      latency = checkRange("end_at_ms", endMs) - startMs;
    } else {
      throw new InvalidCallException("latency_msec and end_at_ms are both missing");
    }
    long end = endMs != null ? checkRange("end_at_ms", endMs) : startMs + latency;
    if (latency < 0) {
      throw new InvalidCallException("negative latency: " + latency + " ms");
    }
    if (Math.abs(end - startMs - latency) > 1) {
      throw new InvalidCallException(
          "end_at_ms is " + end + ", but start_at_ms + latency_msec is " + (startMs + latency));
    }
    if (end > nowMs + MAX_FUTURE_MS) {
      throw new InvalidCallException(
          "more than 1 h in the future: it ends at " + end + "; are the times in milliseconds?");
    }
    return Call.of(id, srcIp, dstIp, startMs, latency, end);
  }

  private static byte[] encode(String field, String text) throws InvalidCallException {
    for (int at = 0; at < text.length(); at++) {
      // getBytes would turn half a surrogate pair into '?', and two ids into one.
      if (Character.isSurrogate(text.charAt(at)) && text.codePointAt(at++) <= Character.MAX_VALUE) {
        throw new InvalidCallException(field + " is not valid Unicode");
      }
    }
    return text.getBytes(UTF_8);
  }

  private static void checkText(String field, byte[] text) throws InvalidCallException {
    if (text.length == 0) {
      throw new InvalidCallException(field + " is empty");
    }
    if (text.length > MAX_TEXT_BYTES) {
      throw new InvalidCallException(
          field + " is " + text.length + " bytes long, over the limit of " + MAX_TEXT_BYTES);
    }
    if (!Utf8.isWellFormed(text)) {
      throw new InvalidCallException(field + " is not valid UTF-8");
    }
  }

  private static long checkRange(String field, long ms) throws InvalidCallException {
    if (ms <= -MAX_TIME_MS || ms >= MAX_TIME_MS) {
      throw new InvalidCallException(field + " is out of range for milliseconds: " + ms);
    }
    return ms;
  }
}

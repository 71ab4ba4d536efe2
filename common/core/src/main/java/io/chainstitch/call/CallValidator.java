package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import org.jspecify.annotations.Nullable;

/** What makes a call valid, whether it came from a topic or a file. */
public final class CallValidator {
  /** The longest id or address. */
  public static final int MAX_TEXT_BYTES = 256;

  /** How far past the wall clock a call may end. */
  public static final long MAX_FUTURE_MS = 3_600_000;

  /** Times and latencies stay below this, so sums of them neither overflow nor round in JSON. */
  public static final long MAX_TIME_MS = 1L << 52;

  private static final int TEXT_FIELDS = 3;
  private static final int TIME_FIELDS = 3;

  /** A number of so many bytes is positive, and below {@link #MAX_TIME_MS}. */
  private static final int MOST_TIME_BYTES = 7;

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

  /**
   * The call itself, with no copy, if the message is laid out as a call is kept and is plainly
   * valid, with no ports. Null says nothing about the message, which must then be read field by
   * field.
   */
  public static @Nullable Call ifPlain(byte[] message, long nowMs) {
    int at = 0;
    for (int field = 1; field <= TEXT_FIELDS; field++) {
      if (at + 1 >= message.length || message[at] != (field << 3 | 2) || message[at + 1] <= 0) {
        return null;
      }
      int first = at + 2;
      int end = first + message[at + 1];
      for (at = first; at < end; at++) {
        if (at == message.length || message[at] < ' ') {
          return null;
        }
      }
      if (field > 1 && Addresses.mayHavePort(message, first, end)) {
        return null;
      }
    }
    int textBytes = at;
    for (int field = TEXT_FIELDS + 1; field <= TEXT_FIELDS + TIME_FIELDS; field++) {
      if (at + 1 >= message.length || message[at] != field << 3) {
        return null;
      }
      int limit = Math.min(message.length, at + 1 + MOST_TIME_BYTES);
      do {
        at++;
      } while (at < limit && message[at] < 0);
      if (at++ == limit) {
        return null;
      }
    }
    Call call = Call.read(new ByteReader(message));
    int timeBytes =
        ByteWriter.varLongSize(call.startMs())
            + ByteWriter.varLongSize(call.latencyMs())
            + ByteWriter.varLongSize(call.endMs());
    boolean plain =
        message.length == textBytes + TIME_FIELDS + timeBytes
            && Math.abs(call.endMs() - call.startMs() - call.latencyMs()) <= 1
            && call.endMs() <= nowMs + MAX_FUTURE_MS;
    return plain ? call : null;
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

package io.chainstitch.formats.log;

import io.chainstitch.call.Call;
import io.chainstitch.formats.Reading;
import java.util.List;

/** Calls as short lines, for tests to compare. */
public final class Rows {
  /** 2024-05-01T12:00:00Z. */
  public static final long NOON_MS = 1_714_564_800_000L;

  private Rows() {}

  /** Such as "10.0.0.1>10.0.0.2 8..128 GET /cart 503 failed", in milliseconds after noon. */
  public static List<String> of(Reading reading) {
    return reading.calls().stream()
        .map(
            call ->
                "%s>%s %d..%d %s"
                    .formatted(
                        call.srcIp(),
                        call.dstIp(),
                        call.startMs() - NOON_MS,
                        call.endMs() - NOON_MS,
                        outcome(call))
                    .strip())
        .toList();
  }

  /** Such as "10.0.0.1>10.0.0.2 GET /cart 503 failed". */
  public static String untimed(Call call) {
    return call.srcIp() + ">" + call.dstIp() + " " + outcome(call);
  }

  /** Such as "GET /cart 503 failed". */
  public static String outcome(Call call) {
    String said = (call.details().operation() + " " + call.details().status()).strip();
    return said + (call.details().error() ? " failed" : "");
  }
}

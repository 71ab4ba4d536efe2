package io.chainstitch.export.channels;

import io.chainstitch.http.Target;
import java.io.Serializable;

/** How much a channel may say: its settings {@code rate}, {@code max-bytes} and {@code digests}. */
final class Limits implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MIN_BYTES = 140;

  final int maxBytes;
  final int maxDigests;

  /** Half of a minute's notices may go at once and the rest evenly, so no minute has more. */
  final int burst;

  final long intervalMs;

  /** Takes the channel's defaults. */
  Limits(Target target, int perMinute, int bytes) {
    int rate = target.count("rate", perMinute);
    maxBytes = target.count("max-bytes", bytes);
    maxDigests = target.count("digests", 5);
    if (rate < 1 || maxDigests < 1 || maxBytes < MIN_BYTES) {
      throw target.error("rate and digests must be at least 1, and max-bytes " + MIN_BYTES);
    }
    burst = (rate + 1) / 2;
    int evenly = Math.max(1, rate - burst);
    intervalMs = (60_000L + evenly - 1) / evenly;
  }
}

package io.chainstitch.progress;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says which partition holds a watermark that has stopped moving. */
final class StallLog {
  private static final Logger LOG = LoggerFactory.getLogger(StallLog.class);
  private static final long REPORT_EVERY_MS = 30_000;

  private long frontierMs = Long.MIN_VALUE;
  private volatile long movedAtMs;
  private long nextReportMs = REPORT_EVERY_MS;

  StallLog(long nowMs) {
    movedAtMs = nowMs;
  }

  /** For how long the watermark has stood still while something was waiting for it. */
  long stalledMs(long nowMs) {
    return nowMs - movedAtMs;
  }

  void check(Progress all, long nowFrontierMs, Iterable<? extends Partition<?>> own, long nowMs) {
    boolean nothingWaits = all.flushed || all.heldAtMs == Long.MAX_VALUE;
    if (nowFrontierMs != frontierMs || nothingWaits) {
      frontierMs = nowFrontierMs;
      movedAtMs = nowMs;
      nextReportMs = REPORT_EVERY_MS;
    } else if (stalledMs(nowMs) >= nextReportMs) {
      nextReportMs += REPORT_EVERY_MS;
      for (Partition<?> partition : own) {
        if (partition.time.frontierMs() == all.heldAtMs) {
          LOG.warn(
              "The watermark of {} has stalled for {} s. Partition {} holds it back: {}",
              partition.id.topic(),
              stalledMs(nowMs) / 1_000,
              partition.id.number(),
              partition.time.describe());
        }
      }
    }
  }
}

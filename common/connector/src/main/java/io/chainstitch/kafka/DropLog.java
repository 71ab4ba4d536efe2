package io.chainstitch.kafka;

import io.chainstitch.progress.InputRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs where a record that gives no result came from. A flood is left to the counters. */
public final class DropLog {
  private static final Logger LOG = LoggerFactory.getLogger(DropLog.class);
  private static final long PERIOD_MS = 10_000;
  private static final int LINES_PER_PERIOD = 10;

  private long period;
  private int lines;

  public void dropped(InputRecord record, String why, long nowMs) {
    dropped(record.topic(), record.partition(), record.offset(), why, nowMs);
  }

  public void dropped(ConsumerRecord<?, ?> record, String why, long nowMs) {
    dropped(record.topic(), record.partition(), record.offset(), why, nowMs);
  }

  private void dropped(String topic, int partition, long offset, String why, long nowMs) {
    if (nowMs / PERIOD_MS != period) {
      period = nowMs / PERIOD_MS;
      lines = 0;
    }
    if (lines < LINES_PER_PERIOD) {
      lines++;
      LOG.warn("Topic {}, partition {}, offset {}: {}", topic, partition, offset, why);
    }
  }
}

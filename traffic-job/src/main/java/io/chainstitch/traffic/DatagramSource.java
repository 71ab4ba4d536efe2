package io.chainstitch.traffic;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.call.CallValidator;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.AlignedSource;
import io.chainstitch.kafka.DropLog;
import io.chainstitch.kafka.SourceSettings;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.progress.Emitter;
import io.chainstitch.progress.FrontierPolicy;
import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.PartitionClock;
import io.chainstitch.progress.Progress;
import io.chainstitch.traffic.sflow.Datagram;
import io.chainstitch.traffic.tables.Summer;
import org.apache.flink.metrics.Counter;

/** Reads the sFlow topic. Samples carry no time, so a datagram's is its record's timestamp. */
final class DatagramSource extends AlignedSource<Parcel> {
  static final int DATAGRAM = 0;
  static final int REJECT = 1;

  private static final long serialVersionUID = 1L;

  private final FrontierPolicy policy;
  private final long maxDisorderMs;
  private final long windowMs;

  DatagramSource(JobOptions options) {
    super(
        new SourceSettings(
            options,
            Topic.SFLOW,
            TrafficJob.NAME,
            options.range().widenedBy(options.analytics().topWindowMs()),
            options.idleAfterMs()),
        options);
    maxDisorderMs = options.maxDisorderMs();
    windowMs = options.analytics().topWindowMs();
    // A datagram is a moment, so it is timed as a call of no length.
    policy = new FrontierPolicy(new Rule(1, 0, 1), maxDisorderMs, options.idleAfterMs());
  }

  @Override
  public Intake<Parcel, ?> newIntake(Metrics metrics) {
    return new Datagrams(metrics);
  }

  private final class Datagrams implements Intake<Parcel, PartitionClock> {
    private final DropLog drops = new DropLog();
    private final Counter rejected;

    Datagrams(Metrics metrics) {
      rejected = metrics.counter("datagramsRejected");
    }

    @Override
    public PartitionClock newTime(ByteReader saved) {
      return policy.newClock(saved);
    }

    @Override
    public boolean read(
        InputRecord record,
        PartitionClock clock,
        long frontierMs,
        long nowMs,
        Emitter<Parcel> out) {
      byte[] value = record.value();
      long timeMs = record.timestampMs();
      try {
        if (value == null) {
          throw new MalformedBytesException("the message has a null value");
        } else if (timeMs < 0 || timeMs > nowMs + CallValidator.MAX_FUTURE_MS) {
          throw new MalformedBytesException(
              "its timestamp is missing or over 1 h ahead: " + timeMs);
        }
        String cut = new Datagram(value).cut();
        if (cut != null) {
          reject(record, cut, nowMs, out);
        }
      } catch (MalformedBytesException e) {
        reject(record, String.valueOf(e.getMessage()), nowMs, out);
        return false;
      }
      out.emit(new Parcel(0, DATAGRAM, timeMs, value));
      return Summer.windowEndMs(timeMs, windowMs) > frontierMs && clock.observe(timeMs, timeMs);
    }

    /** Silence closes the last datagram's whole window, once no punctual one can join it. */
    @Override
    public long allowedFrontierMs(Progress all, long nowMs) {
      long frontierMs = policy.frontierMs(all, nowMs);
      if (all.heldAtMs != Long.MAX_VALUE || frontierMs == Long.MIN_VALUE) {
        return frontierMs;
      }
      long lastMs = Math.min(all.latestEnds.greatestMs(), frontierMs - 1);
      return Math.min(Summer.windowEndMs(lastMs, windowMs), nowMs - maxDisorderMs);
    }

    private void reject(InputRecord record, String reason, long nowMs, Emitter<Parcel> out) {
      rejected.inc();
      drops.dropped(record, "rejected: " + reason, nowMs);
      out.emit(new Parcel(0, REJECT, 0, record.toReject(reason).toByteArray()));
    }
  }
}

package io.chainstitch.detector;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.formats.Sign;
import io.chainstitch.formats.Sources;
import io.chainstitch.formats.notes.Code;
import io.chainstitch.formats.notes.Notes;
import io.chainstitch.join.Span;
import io.chainstitch.kafka.DropLog;
import io.chainstitch.progress.Emitter;
import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.PartitionClock;
import io.chainstitch.progress.Progress;
import io.chainstitch.proto.Wire;
import org.apache.flink.metrics.Counter;

/**
 * Decides each call's fate: rejected, late or accepted. That is done once, here, before a call
 * forks into its two sides, so the sides never disagree.
 */
final class CallIntake implements Intake<Parcel, PartitionClock> {
  private final CallSource job;
  private final Sources sources;
  private final Messages messages;
  private final DropLog drops = new DropLog();
  private final Counter accepted;
  private final Counter rejected;
  private final Counter late;
  private final Counter detailsDropped;
  private final Notes notes;
  private long totalLateByMs;
  private long maxLateByMs;

  CallIntake(CallSource job, Metrics metrics) {
    this.job = job;
    notes = new Notes(job.rule);
    for (Code code : Code.values()) {
      metrics.gauge(code.metricName(), () -> notes.count(code));
    }
    detailsDropped = metrics.counter("detailsDropped");
    sources = job.sources();
    messages = new Messages(sources, this::saw);
    accepted = metrics.counter("callsAccepted");
    rejected = metrics.counter("callsRejected");
    late = metrics.counter("callsLate");
    metrics.gauge("latenessMeanMs", () -> totalLateByMs / Math.max(1, late.getCount()));
    metrics.gauge("latenessMaxMs", () -> maxLateByMs);
  }

  @Override
  public PartitionClock newTime(ByteReader saved) {
    return job.policy.newClock(saved);
  }

  @Override
  public boolean read(
      InputRecord record, PartitionClock clock, long frontierMs, long nowMs, Emitter<Parcel> out) {
    messages.read(record.topic(), record.value(), nowMs);
    for (Messages.Rejected bad : messages.rejects) {
      rejected.inc();
      drops.dropped(record, "rejected: " + bad.reason, nowMs);
      out.emit(reject(record, bad));
    }
    boolean moves = false;
    for (Call call : messages.calls) {
      notes.see(call, nowMs);
      long lateByMs = job.rule.lateByMs(call, frontierMs);
      moves |= lateByMs == 0 && clock.observe(call.startMs(), call.endMs());
      if (job.needed.contains(call.endMs())) {
        count(record, lateByMs, nowMs);
        if (lateByMs > 0) {
          out.emit(late(call, lateByMs));
        } else {
          job.routes.call(call, out::emit);
        }
      }
    }
    for (Span span : messages.spans) {
      Call call = span.call();
      long lateByMs = job.rule.lateByMs(call, frontierMs);
      moves |= lateByMs == 0 && clock.observe(call.startMs(), call.endMs());
      if (job.needed.contains(call.endMs())) {
        if (lateByMs == 0) {
          accepted.inc();
          job.routes.span(span, out::emit);
        } else if (span.isCallAlone()) {
          count(record, lateByMs, nowMs);
          out.emit(late(sources.settings().inventory().apply(call), lateByMs));
        }
      }
    }
    return moves;
  }

  @Override
  public long allowedFrontierMs(Progress all, long nowMs) {
    notes.tick(nowMs);
    return job.policy.frontierMs(all, nowMs);
  }

  /** A call that comes again is a repeat while the first is held, and late after that. */
  @Override
  public boolean mayReadTwice() {
    return true;
  }

  private void saw(Sign sign) {
    notes.saw(sign, () -> "a message", "");
    if (sign == Sign.DETAIL_DROPPED) {
      detailsDropped.inc();
    }
  }

  private void count(InputRecord record, long lateByMs, long nowMs) {
    if (lateByMs == 0) {
      accepted.inc();
      return;
    }
    late.inc();
    totalLateByMs += lateByMs;
    maxLateByMs = Math.max(maxLateByMs, lateByMs);
    drops.dropped(record, "late by " + lateByMs + " ms", nowMs);
  }

  private Parcel late(Call call, long lateByMs) {
    Wire.Call.Builder fields =
        Wire.Call.newBuilder()
            .setId(call.id())
            .setSrcIp(call.srcIp())
            .setDstIp(call.dstIp())
            .setStartAtMs(call.startMs())
            .setLatencyMsec(call.latencyMs())
            .setEndAtMs(call.endMs());
    Wire.LateCall message =
        Wire.LateCall.newBuilder()
            .setCall(call.details().copyTo(fields))
            .setLateByMs(lateByMs)
            .build();
    return new Parcel(job.shards.keyOf(call.idHash()), ParcelKind.LATE, 0, message.toByteArray());
  }

  private Parcel reject(InputRecord record, Messages.Rejected bad) {
    Wire.Reject message = record.toReject(bad.reason, bad.payload);
    return new Parcel(
        job.shards.keyOf(Long.hashCode(record.offset())),
        ParcelKind.REJECT,
        0,
        message.toByteArray());
  }
}

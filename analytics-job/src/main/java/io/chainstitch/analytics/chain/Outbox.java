package io.chainstitch.analytics.chain;

import io.chainstitch.analytics.parent.Choice;
import io.chainstitch.analytics.parent.Steps;
import io.chainstitch.call.Call;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.link.Rule;
import io.chainstitch.time.Slices;
import java.io.IOException;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Sends the chooser's links to the {@link Stitcher}'s rounds, and tells those when to run.
 *
 * <p>After each step, the quick rounds are <em>released</em> as far as most hosts have chosen. They
 * have by then been told of each received call up to there that is still open. A link that comes
 * behind the release is late, and goes round them. The other rounds wait for the first call that
 * any host still holds.
 */
final class Outbox {
  private final Output<StreamRecord<Parcel>> output;
  private final LinkBatches timely;
  private final LinkBatches late;
  private final Stitcher.Shelf byTime;

  /**
   * How far the current shard has told of its open calls. It is unset while the shard holds none,
   * and in the state of releases that had no quick rounds.
   */
  private final ValueState<Long> toldBefore;

  /** By the end of a step, the first end of a call that it has held over. */
  private final NavigableMap<Long, Long> heldFromMs = new TreeMap<>();

  private long releasedBeforeMs = Long.MIN_VALUE;
  private long completeBeforeMs = Long.MIN_VALUE;

  /** The current shard's step, and the stretch of time whose open calls it has to tell of. */
  private long stepEndMs;

  private long toldBeforeMs;
  private long tellingFromMs;
  private long tellingBeforeMs;

  Outbox(Shards shards, ValueState<Long> toldBefore, Output<StreamRecord<Parcel>> output) {
    this.output = output;
    this.toldBefore = toldBefore;
    timely =
        new LinkBatches(
            sliceMs -> StitchOperator.keyOf(1, sliceMs, shards),
            parcel -> output.collect(new StreamRecord<>(parcel)));
    late =
        new LinkBatches(
            sliceMs -> StitchOperator.keyOf(Chains.QUICK_ROUNDS + 1, sliceMs, shards),
            this::sendLate);
    byTime = (timeMs, entries) -> (timeMs < tellingFromMs ? late : timely).file(timeMs, entries);
  }

  /** Begins the current shard's step that ends then. */
  void begin(Rule rule, long endMs) throws IOException {
    Long saved = toldBefore.value();
    toldBeforeMs = saved == null ? Long.MIN_VALUE : saved;
    stepEndMs = endMs;
    tellingFromMs = Math.max(releasedBeforeMs, toldBeforeMs);
    tellingBeforeMs = releaseAfter(rule, endMs);
  }

  void send(Choice choice) {
    Stitcher.file(choice, byTime);
  }

  void tellOpen(Call parent) {
    if (parent.endMs() >= tellingFromMs && parent.endMs() < tellingBeforeMs) {
      Stitcher.fileOpen(parent, timely);
    }
  }

  /** Ends the step, which has held over calls that end from this time, if any. */
  void end(long fromMs) throws IOException {
    timely.flush();
    late.flush();
    if (fromMs < Long.MAX_VALUE) {
      heldFromMs.merge(stepEndMs, fromMs, Math::min);
    }
    // A long call brings an old step back, which must not undo what later ones have told.
    if (tellingBeforeMs > toldBeforeMs) {
      toldBefore.update(fromMs < Long.MAX_VALUE ? tellingBeforeMs : null);
    }
  }

  /** Every shard has been through the step that ends then, and since the job was started. */
  void stepped(Rule rule, long endMs) {
    heldFromMs.headMap(endMs).clear();
    long chosenBeforeMs = Math.min(endMs, heldFromMs.getOrDefault(endMs, endMs));
    promise(releaseAfter(rule, endMs), Slices.startOf(chosenBeforeMs));
  }

  /** Every shard is done with the calls that ended before this time. */
  void flushed(long beforeMs) {
    heldFromMs.clear();
    promise(beforeMs, beforeMs);
  }

  /** Whether even the patient rounds have gone on without this call. */
  boolean isBehind(Call call) {
    return call.endMs() < completeBeforeMs;
  }

  private void promise(long releasingBeforeMs, long chosenBeforeMs) {
    if (chosenBeforeMs > completeBeforeMs) {
      completeBeforeMs = chosenBeforeMs;
      sendLate(LateLinksOperator.promise(chosenBeforeMs));
    }
    if (releasingBeforeMs > releasedBeforeMs) {
      releasedBeforeMs = releasingBeforeMs;
      output.emitWatermark(new Watermark(releasingBeforeMs - 1));
    }
  }

  private void sendLate(Parcel parcel) {
    output.collect(Chains.LATE, new StreamRecord<>(parcel));
  }

  private static long releaseAfter(Rule rule, long stepEndMs) {
    return Slices.startOf(Steps.mostlyChosenBeforeMs(rule, stepEndMs));
  }
}

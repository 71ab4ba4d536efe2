package io.chainstitch.detector;

import com.google.common.collect.Iterables;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.formats.Inventory;
import io.chainstitch.join.CallJoin;
import io.chainstitch.join.Join;
import io.chainstitch.join.Span;
import io.chainstitch.join.SpanJoin;
import io.chainstitch.join.WireJoin;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.time.Slices;
import java.io.Serializable;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Packs what is accepted into parcels for the stage and the shard that need it next. */
final class Routes implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Most spans wait this long for their parent, and so are carried once. State depends on it. */
  private static final long SPAN_SLICE_MS = 5_000;

  private static final int LARGE_SPAN_BYTES = 1_024;

  private final Rule rule;
  private final Shards shards;
  private final SpanJoin spans;
  private final @Nullable CallJoin twins;
  private final @Nullable CallJoin forwarded;
  private final WireJoin wire;

  Routes(JobOptions options) {
    this(options.rule(), options.keyGroups(), options.own(JoinOptions.class));
  }

  Routes(Rule rule, int keyGroups, JoinOptions joins) {
    this.rule = rule;
    shards = new Shards(keyGroups);
    spans = joins.spans(rule);
    twins = Iterables.get(joins.twins(rule), 0, null);
    forwarded = Iterables.get(joins.twins(rule), 1, null);
    wire = new WireJoin(rule);
  }

  /** How far from a call's end a record may end, and still bear on the call's result. */
  long reachMs(boolean hasSpans) {
    return rule.longestReachMs()
        + (hasSpans ? spans.longestWaitMs() : 0)
        + (twins == null ? 0 : 2 * twins.longestWaitMs())
        + wire.longestWaitMs();
  }

  /** The inventory comes after the join, which is what tells a span's hosts. */
  JoinStage<Span> spanStage(Inventory inventory) {
    return new JoinStage<>(
        spans,
        ParcelKind.SPAN,
        SPAN_SLICE_MS,
        "Spans",
        (call, out) -> call(inventory.apply(call), out));
  }

  Optional<JoinStage<Call>> twinStage() {
    return Optional.ofNullable(twins)
        .map(join -> stage(join, ParcelKind.TWIN, "Twins", this::afterTwins));
  }

  Optional<JoinStage<Call>> forwardedTwinStage() {
    return Optional.ofNullable(forwarded)
        .map(join -> stage(join, ParcelKind.FORWARDED_TWIN, "ForwardedTwins", this::byWireId));
  }

  JoinStage<Call> wireStage() {
    return stage(wire, ParcelKind.WIRE, "WireIds", this::sides);
  }

  /**
   * Every span is carried from its own slice into a later one. A large span is spared that trip
   * through the state backend: it goes straight to the later slice, and a stand-in makes the trip.
   */
  void span(Span span, Consumer<Parcel> out) {
    if (span.call().sizeBytes() < LARGE_SPAN_BYTES) {
      out.accept(parcel(span, spans.timeMs(span)));
    } else {
      out.accept(parcel(span.standIn(), spans.timeMs(span)));
      out.accept(parcel(span, spans.neededWholeMs(span)));
    }
  }

  /** A call that may have other records. */
  void call(Call call, Consumer<Parcel> out) {
    if (twins == null) {
      byWireId(call, out);
    } else {
      out.accept(parcel(call, twins, ParcelKind.TWIN));
    }
  }

  private void afterTwins(Call call, Consumer<Parcel> out) {
    if (forwarded != null && forwarded.takes(call)) {
      out.accept(parcel(call, forwarded, ParcelKind.FORWARDED_TWIN));
    } else {
      byWireId(call, out);
    }
  }

  private void byWireId(Call call, Consumer<Parcel> out) {
    if (wire.takes(call)) {
      out.accept(parcel(call, wire, ParcelKind.WIRE));
    } else {
      sides(call, out);
    }
  }

  /** A call that is ready to be linked at its two hosts. Only its sent side carries its tags. */
  @SuppressWarnings("ReferenceEquality") // Most calls are the same object at both ends.
  void sides(Call call, Consumer<Parcel> out) {
    Call atCaller = call.asSent();
    Call atCallee = call.asReceived();
    byte[] sent = atCaller.toBytes();
    byte[] received = atCallee == atCaller ? sent : atCallee.toBytes();
    int caller = shards.keyOf(call.srcHostHash());
    int callee = shards.keyOf(call.dstHostHash());
    out.accept(new Parcel(caller, ParcelKind.SENT, call.endMs(), sent));
    out.accept(new Parcel(callee, ParcelKind.RECEIVED, rule.reachMs(call), received));
  }

  private static JoinStage<Call> stage(
      Join<Call> join, int kind, String metric, JoinStage.Onward onward) {
    return new JoinStage<>(join, kind, Slices.LENGTH_MS, metric, onward);
  }

  private Parcel parcel(Call call, Join<Call> join, int kind) {
    return new Parcel(shards.keyOf(join.groupHash(call)), kind, join.timeMs(call), call.toBytes());
  }

  private Parcel parcel(Span span, long timeMs) {
    ByteWriter bytes = new ByteWriter(span.call().sizeBytes() + 256);
    span.writeTo(bytes);
    int key = shards.keyOf(spans.groupHash(span));
    return new Parcel(key, ParcelKind.SPAN, timeMs, bytes.toByteArray());
  }
}

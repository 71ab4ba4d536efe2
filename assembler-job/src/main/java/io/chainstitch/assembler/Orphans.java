package io.chainstitch.assembler;

import static java.util.Objects.requireNonNull;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.flink.CodecType;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Side;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.jspecify.annotations.Nullable;

/**
 * Sides that the markers have passed, each waiting for its other half.
 *
 * <p>There are none in normal running. A new detector that starts behind a drained one makes some
 * for a while, and they are joined on arrival. Lost or deleted edges make some that never are.
 */
final class Orphans implements Triggerable<Integer, VoidNamespace> {
  private static final long WAIT_MS = 600_000;
  private static final long TIMER_STEP_MS = 60_000;

  private final MapState<String, Orphan> waiting;
  private final Consumer<LinkedCall> joined;
  private final Consumer<Side> givenUp;
  private @Nullable InternalTimerService<VoidNamespace> timers;

  Orphans(RuntimeContext context, Consumer<LinkedCall> joined, Consumer<Side> givenUp) {
    waiting =
        context.getMapState(
            new MapStateDescriptor<>("orphans", Types.STRING, CodecType.of(new Format())));
    this.joined = joined;
    this.givenUp = givenUp;
  }

  void useTimers(InternalTimerService<VoidNamespace> service) {
    timers = service;
  }

  void join(Side side, long frontierMs) throws Exception {
    // One character for each byte: a key with value equality, for either state backend.
    byte[] shared = side.call().asReceived().withoutEvidence().toBytes();
    String call = new String(shared, StandardCharsets.ISO_8859_1);
    Orphan other = waiting.get(call);
    if (other == null) {
      long giveUpAtMs =
          Math.floorDiv(Math.min(frontierMs, Long.MAX_VALUE - WAIT_MS) + WAIT_MS, TIMER_STEP_MS)
              * TIMER_STEP_MS;
      waiting.put(call, new Orphan(side, giveUpAtMs));
      requireNonNull(timers).registerEventTimeTimer(VoidNamespace.INSTANCE, giveUpAtMs);
    } else if (other.side.role() != side.role()) {
      waiting.remove(call);
      joined.accept(LinkedCall.join(side, other.side));
    }
  }

  @Override
  public void onEventTime(InternalTimer<Integer, VoidNamespace> timer) throws Exception {
    for (Iterator<Map.Entry<String, Orphan>> all = waiting.iterator(); all.hasNext(); ) {
      Orphan orphan = all.next().getValue();
      if (orphan.giveUpAtMs <= timer.getTimestamp()) {
        all.remove();
        givenUp.accept(orphan.side);
      }
    }
    if (waiting.isEmpty()) {
      waiting.clear();
    }
  }

  @Override
  public void onProcessingTime(InternalTimer<Integer, VoidNamespace> timer) {
    throw new IllegalStateException("orphans wait in event time only");
  }

  static final class Orphan {
    final Side side;
    final long giveUpAtMs;

    Orphan(Side side, long giveUpAtMs) {
      this.side = side;
      this.giveUpAtMs = giveUpAtMs;
    }
  }

  /** An orphan in state. */
  public static final class Format implements Codec<Orphan> {
    private static final long serialVersionUID = 1L;

    @Override
    public void write(Orphan orphan, ByteWriter out) {
      orphan.side.writeTo(out);
      out.writeVarLong(orphan.giveUpAtMs);
    }

    @Override
    public Orphan read(ByteReader in, int version) {
      return new Orphan(Side.read(in), in.readVarLong());
    }
  }
}

package io.chainstitch.simulation;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.detector.ParcelKind;
import io.chainstitch.flink.Parcel;
import io.chainstitch.link.Rule;
import io.chainstitch.progress.Emitter;
import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.PartitionId;
import io.chainstitch.progress.PartitionTime;
import io.chainstitch.progress.Progress;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Wrong decisions that the simulation must find. All but the last are those of release 0.1.0. */
final class Flaws {
  private Flaws() {}

  /** A jump is believed when 16 calls in a row make it, or two 5 s apart, and never taken back. */
  static Logic believesSixteenCalls() {
    return new Logic() {
      @Override
      public Intake<Parcel, ?> intake(Intake<Parcel, ?> product, Setup setup) {
        return new Altered<>(product, setup, true, false);
      }
    };
  }

  /** Any record ends a partition's silence. */
  static Logic wakesForJunk() {
    return new Logic() {
      @Override
      public Intake<Parcel, ?> intake(Intake<Parcel, ?> product, Setup setup) {
        return new Altered<>(product, setup, false, true);
      }
    };
  }

  /** Only an offset is kept, and one past the end of its log means reading from the start. */
  static Logic knowsOnlyOffsets() {
    Map<List<Object>, InputRecord> seen = new HashMap<>();
    return new Logic() {
      @Override
      public Client edgeClient(World world) {
        return new CutHider(world, seen);
      }
    };
  }

  static Logic neverPauses() {
    return new Logic() {
      @Override
      public Client callClient(World world) {
        return new Client(world) {
          @Override
          public void pauseOnly(Collection<PartitionId> ids) {}
        };
      }
    };
  }

  /** Tells the reader that every log still holds what it held, and so decides in its place. */
  private static final class CutHider extends Client {
    private final Map<List<Object>, InputRecord> seen;

    CutHider(World world, Map<List<Object>, InputRecord> seen) {
      super(world);
      this.seen = seen;
    }

    @Override
    public Map<PartitionId, Long> ends(Collection<PartitionId> ids) throws NoAnswerException {
      Map<PartitionId, Long> ends = super.ends(ids);
      ends.replaceAll((id, end) -> Long.MAX_VALUE / 2);
      return ends;
    }

    @Override
    public InputRecord firstRecord(PartitionId id, long offset, long end) throws NoAnswerException {
      InputRecord now = super.firstRecord(id, offset, end);
      return seen.computeIfAbsent(List.of(id, offset), first -> now);
    }

    @Override
    public Map<PartitionId, List<InputRecord>> poll() throws NoAnswerException {
      Map<PartitionId, List<InputRecord>> fetched = super.poll();
      fetched.forEach(
          (id, records) -> {
            InputRecord last = records.get(records.size() - 1);
            seen.merge(
                List.of(id, last.offset()), last, (old, now) -> now.offset() > 0 ? now : old);
          });
      return fetched;
    }

    @Override
    void outOfRange(PartitionId id) {
      positions.put(id, 0L);
    }
  }

  /** The product's intake, with another clock or another idea of what keeps a partition awake. */
  private record Altered<C extends PartitionTime>(
      Intake<Parcel, C> product, Setup setup, boolean credulous, boolean sleepless)
      implements Intake<Parcel, Clocks<C>> {
    @Override
    public Clocks<C> newTime(ByteReader saved) {
      long believedMs = saved.hasMore() ? saved.readVarLong() : Long.MIN_VALUE;
      return new Clocks<>(product.newTime(saved), this, believedMs);
    }

    @Override
    public boolean read(
        InputRecord record, Clocks<C> time, long frontierMs, long nowMs, Emitter<Parcel> out) {
      Emitter<Parcel> watching =
          new Emitter<>() {
            @Override
            public void emit(Parcel parcel) {
              if (parcel.kind() == ParcelKind.SENT) {
                time.observe(Call.read(parcel.contents()).startMs(), nowMs);
              }
              out.emit(parcel);
            }

            @Override
            public void emit(Parcel parcel, long eventTimeMs) {
              emit(parcel);
            }
          };
      return product.read(record, time.product, frontierMs, nowMs, watching) || sleepless;
    }

    @Override
    public long allowedFrontierMs(Progress all, long nowMs) {
      return product.allowedFrontierMs(all, nowMs);
    }
  }

  /** The product's clock, and beside it the released one. */
  private static final class Clocks<C extends PartitionTime> implements PartitionTime {
    final C product;

    private final Altered<C> intake;
    private long believedMs;
    private int runLength;
    private long runLeastMs;
    private long runBeganAtMs;

    Clocks(C product, Altered<C> intake, long believedMs) {
      this.product = product;
      this.intake = intake;
      this.believedMs = believedMs;
    }

    void observe(long startMs, long nowMs) {
      if (startMs <= believedMs + 1_000) {
        believedMs = Math.max(believedMs, startMs);
        runLength = 0;
      } else if (++runLength == 1) {
        runLeastMs = startMs;
        runBeganAtMs = nowMs;
      } else {
        runLeastMs = Math.min(runLeastMs, startMs);
        if (runLength >= 16 || nowMs - runBeganAtMs >= 5_000) {
          believedMs = runLeastMs;
          runLength = 0;
        }
      }
    }

    @Override
    public long frontierMs() {
      if (!intake.credulous()) {
        return product.frontierMs();
      }
      Setup setup = intake.setup();
      Rule rule = new Rule(setup.maxLatencyMs(), setup.skewMs(), Rule.DEFAULT_MAX_LINKS);
      return believedMs == Long.MIN_VALUE
          ? believedMs
          : rule.frontierMs(believedMs, setup.disorderMs());
    }

    @Override
    public void report(Progress progress) {
      product.report(progress);
    }

    @Override
    public void keptUp(long forMs) {
      product.keptUp(forMs);
    }

    @Override
    public String describe() {
      return product.describe();
    }

    @Override
    public void writeTo(ByteWriter out) {
      product.writeTo(out.writeVarLong(believedMs));
    }
  }
}

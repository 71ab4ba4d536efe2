package io.chainstitch.kafka;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.time.Durations;
import io.chainstitch.time.TimeRange;
import java.time.Instant;
import java.util.List;
import org.apache.kafka.common.TopicPartition;

/**
 * One record of a transaction. The broker answers a late commit in the same way whether the
 * transaction was committed or aborted, but a reader of committed records can tell.
 */
public final class Witness {
  private final TopicPartition partition;
  private final long offset;
  private final long beganAtMs;
  private final long timeoutMs;

  /** The end times of the calls that the transaction wrote about. */
  private final TimeRange covered;

  Witness(
      TopicPartition partition, long offset, long beganAtMs, long timeoutMs, TimeRange covered) {
    this.partition = partition;
    this.offset = offset;
    this.beganAtMs = beganAtMs;
    this.timeoutMs = timeoutMs;
    this.covered = covered;
  }

  TopicPartition partition() {
    return partition;
  }

  long offset() {
    return offset;
  }

  @Override
  public String toString() {
    return "offset " + offset + " of " + partition;
  }

  /** Errs towards yes, since the broker keeps its own clock. */
  boolean mayHaveTimedOut() {
    return System.currentTimeMillis() - beganAtMs > timeoutMs * 9 / 10;
  }

  /** Names event times, which a backfill takes: a job that lags writes them hours later. */
  static String describeLoss(List<Witness> aborted) {
    Witness one = aborted.get(0);
    TimeRange all = one.covered;
    for (Witness other : aborted) {
      all =
          new TimeRange(
              Math.min(all.fromMs(), other.covered.fromMs()),
              Math.max(all.toMs(), other.covered.toMs()));
    }
    String cause =
        one.mayHaveTimedOut()
            ? "the job could not commit for longer than the transaction timeout ("
                + Durations.format(one.timeoutMs)
                + ")"
            : "a second copy of the job took over its transactions";
    return "Output was lost: "
        + cause
        + ", and the broker aborted what it had written (for one, "
        + one
        + "). Restore with --accept-lost-transactions to go on, and rebuild what is missing with a backfill"
        + (all.hasStart() ? " --from " + Instant.ofEpochMilli(all.fromMs()) : "")
        + (all.hasEnd() ? " --to " + Instant.ofEpochMilli(all.toMs()) : "");
  }

  /** A witness in state. */
  public static final class Format implements Codec<Witness> {
    private static final long serialVersionUID = 1L;

    @Override
    public void write(Witness witness, ByteWriter out) {
      out.writeString(witness.partition.topic()).writeVarLong(witness.partition.partition());
      out.writeVarLong(witness.offset).writeVarLong(witness.beganAtMs);
      out.writeVarLong(witness.timeoutMs);
      out.writeVarLong(witness.covered.fromMs()).writeVarLong(witness.covered.toMs());
    }

    @Override
    public Witness read(ByteReader in, int version) {
      TopicPartition partition = new TopicPartition(in.readString(), in.readVarInt());
      return new Witness(
          partition,
          in.readVarLong(),
          in.readVarLong(),
          in.readVarLong(),
          new TimeRange(in.readVarLong(), in.readVarLong()));
    }
  }
}

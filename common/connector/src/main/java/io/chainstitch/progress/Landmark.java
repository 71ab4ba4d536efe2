package io.chainstitch.progress;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Enough of a record to know it again. */
final class Landmark {
  final long offset;
  final int leaderEpoch;
  private final long fingerprint;

  private Landmark(long offset, int leaderEpoch, long fingerprint) {
    this.offset = offset;
    this.leaderEpoch = leaderEpoch;
    this.fingerprint = fingerprint;
  }

  /** The fingerprint is stored, so its arithmetic cannot change. */
  static Landmark of(InputRecord record) {
    return new Landmark(
        record.offset(),
        record.leaderEpoch(),
        (record.timestampMs() << Integer.SIZE) + Arrays.hashCode(record.value()));
  }

  /** Stands for a record that was removed before anyone looked at it. */
  static Landmark unseen(long offset) {
    return new Landmark(offset, -1, 0);
  }

  static @Nullable Landmark read(ByteReader in) {
    return in.readBoolean()
        ? new Landmark(in.readVarLong(), in.readVarInt(), in.readVarLong())
        : null;
  }

  static void write(@Nullable Landmark landmark, ByteWriter out) {
    out.writeByte(landmark == null ? 0 : 1);
    if (landmark != null) {
      out.writeVarLong(landmark.offset).writeVarLong(landmark.leaderEpoch);
      out.writeVarLong(landmark.fingerprint);
    }
  }

  boolean isOf(@Nullable InputRecord record) {
    return record != null
        && record.offset() == offset
        && record.leaderEpoch() == leaderEpoch
        && of(record).fingerprint == fingerprint;
  }
}

package io.chainstitch.progress;

import com.google.common.collect.Maps;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalLong;

/** A source subtask's part of a checkpoint. A restore gives every subtask all parts, merged. */
public final class ReaderState {
  /**
   * Of the stored form, which includes each {@link PartitionTime}'s. The first had no landmarks,
   * and the second did not say when it was taken.
   */
  public static final int VERSION = 3;

  final Map<PartitionId, Position> positions = new LinkedHashMap<>();
  final LatestEnds latestEnds = new LatestEnds();
  long vouchedEndMs = Long.MIN_VALUE;
  long frontierMs;
  private long takenAtMs = Long.MIN_VALUE;

  ReaderState(long frontierMs) {
    this.frontierMs = frontierMs;
  }

  /** The state of a reader that stands at these places, and knows nothing else. */
  public static ReaderState at(Map<PartitionId, Cursor> cursors) {
    return new ReaderState(Long.MIN_VALUE).orAt(cursors, Long.MIN_VALUE);
  }

  /** The operators after the source have sealed up to the least frontier, and no further. */
  public static ReaderState merge(Iterable<ReaderState> parts) {
    ReaderState merged = new ReaderState(Long.MIN_VALUE);
    boolean first = true;
    for (ReaderState part : parts) {
      merged.frontierMs = first ? part.frontierMs : Math.min(merged.frontierMs, part.frontierMs);
      merged.positions.putAll(part.positions);
      merged.latestEnds.addAll(part.latestEnds.toArray());
      merged.vouchedEndMs = Math.max(merged.vouchedEndMs, part.vouchedEndMs);
      merged.takenAtMs = Math.max(merged.takenAtMs, part.takenAtMs);
      first = false;
    }
    return merged;
  }

  /** A copy that has these places where it had none, and at least this frontier. */
  public ReaderState orAt(Map<PartitionId, Cursor> cursors, long leastFrontierMs) {
    ReaderState copy = copy();
    cursors.forEach(
        (id, cursor) -> {
          if (!hasEveryPartitionOf(id.topic())) {
            copy.positions.putIfAbsent(id, new Position(cursor, Long.MAX_VALUE, new byte[0]));
          }
        });
    copy.frontierMs = Math.max(frontierMs, leastFrontierMs);
    return copy;
  }

  /** A copy with only the partitions that this reader is to read. */
  public ReaderState shareOf(ReadPlan plan, int index, int parallelism) {
    ReaderState copy = copy();
    copy.positions.keySet().removeIf(id -> !plan.isReadBy(index, parallelism, id));
    return copy;
  }

  /** A copy for the checkpoint of this time. */
  public ReaderState takenAt(long timeMs) {
    ReaderState copy = copy();
    copy.takenAtMs = timeMs;
    return copy;
  }

  /** By the JobManager's clock; {@link Long#MIN_VALUE} if that is not known. */
  public long takenAtMs() {
    return takenAtMs;
  }

  public long frontierMs() {
    return frontierMs;
  }

  /** The greatest event time that has been read, if any has. */
  public OptionalLong latestMs() {
    return latestEnds.isEmpty() ? OptionalLong.empty() : OptionalLong.of(latestEnds.greatestMs());
  }

  public Map<PartitionId, Cursor> cursors() {
    return Maps.transformValues(positions, position -> position.cursor);
  }

  /** The offset that is read next, for each partition. */
  public Map<PartitionId, Long> offsets() {
    return Maps.transformValues(positions, position -> position.cursor.next);
  }

  private ReaderState copy() {
    return merge(Collections.singleton(this));
  }

  /**
   * A checkpoint can come before a subtask has found its partitions. There is no frontier until all
   * have.
   */
  public boolean hasEveryPartitionOf(String topic) {
    return frontierMs != Long.MIN_VALUE
        && positions.keySet().stream().anyMatch(id -> id.topic().equals(topic));
  }

  public void writeTo(ByteWriter out) {
    long[] endsMs = latestEnds.toArray();
    out.writeVarLong(frontierMs).writeVarLong(endsMs.length);
    for (long endMs : endsMs) {
      out.writeVarLong(endMs);
    }
    out.writeVarLong(vouchedEndMs).writeVarLong(positions.size());
    positions.forEach(
        (id, position) -> {
          position.cursor.writeTo(out.writeString(id.topic()).writeVarLong(id.number()));
          out.writeVarLong(position.stopOffset).writeBytes(position.time);
        });
    out.writeVarLong(takenAtMs);
  }

  public static ReaderState read(ByteReader in, int version) {
    ReaderState state = new ReaderState(in.readVarLong());
    for (int left = in.readVarInt(); left > 0; left--) {
      state.latestEnds.add(in.readVarLong());
    }
    state.vouchedEndMs = version == 1 ? state.latestEnds.greatestMs() : in.readVarLong();
    for (int left = in.readVarInt(); left > 0; left--) {
      PartitionId id = new PartitionId(in.readString(), in.readVarInt());
      Cursor cursor = version == 1 ? new Cursor(in.readVarLong()) : Cursor.read(in);
      state.positions.put(id, new Position(cursor, in.readVarLong(), in.readBytes()));
    }
    state.takenAtMs = version < 3 ? Long.MIN_VALUE : in.readVarLong();
    return state;
  }

  static final class Position {
    final Cursor cursor;
    final long stopOffset;
    final byte[] time;

    Position(Cursor cursor, long stopOffset, byte[] time) {
      this.cursor = cursor;
      this.stopOffset = stopOffset;
      this.time = time;
    }
  }
}

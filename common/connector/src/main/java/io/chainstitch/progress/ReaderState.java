package io.chainstitch.progress;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** A source subtask's part of a checkpoint. A restore gives every subtask all parts, merged. */
public final class ReaderState {
  /**
   * Of the stored form, which includes each {@link PartitionTime}'s. The first had no landmarks.
   */
  public static final int VERSION = 2;

  final Map<PartitionId, Position> positions = new LinkedHashMap<>();
  final LatestEnds latestEnds = new LatestEnds();
  long vouchedEndMs = Long.MIN_VALUE;
  long frontierMs;

  ReaderState(long frontierMs) {
    this.frontierMs = frontierMs;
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
      first = false;
    }
    return merged;
  }

  /** The offset that is read next, for each partition. */
  public Map<PartitionId, Long> offsets() {
    Map<PartitionId, Long> offsets = new HashMap<>();
    positions.forEach((id, position) -> offsets.put(id, position.cursor.next));
    return offsets;
  }

  /**
   * A checkpoint can come before a subtask has found its partitions. There is no frontier until all
   * have.
   */
  boolean hasEveryPartitionOf(String topic) {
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

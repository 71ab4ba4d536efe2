package io.chainstitch.export.topics;

import com.google.common.collect.ImmutableMap;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.progress.Cursor;
import io.chainstitch.progress.PartitionId;
import io.chainstitch.progress.ReaderState;
import java.util.HashMap;
import java.util.Map;

/** Places before which every record is settled, and the destination's state at that moment. */
public final class Bookmark {
  public static final ReaderState NOWHERE = ReaderState.at(ImmutableMap.of());

  private final ReaderState places;
  private final byte[] state;

  public Bookmark(ReaderState places, byte[] state) {
    this.places = places;
    this.state = state;
  }

  public ReaderState places() {
    return places;
  }

  public byte[] state() {
    return state;
  }

  /** Its form in a checkpoint. The first version had offsets only. */
  public static final class Format implements Codec<Bookmark> {
    private static final long serialVersionUID = 1L;

    @Override
    public int version() {
      return 2;
    }

    @Override
    public void write(Bookmark bookmark, ByteWriter out) {
      bookmark.places.writeTo(out.writeBytes(bookmark.state).writeVarLong(ReaderState.VERSION));
    }

    @Override
    public Bookmark read(ByteReader in, int version) {
      byte[] state = in.readBytes();
      if (version > 1) {
        return new Bookmark(ReaderState.read(in, in.readVarInt()), state);
      }
      Map<PartitionId, Cursor> cursors = new HashMap<>();
      for (int left = in.readVarInt(); left > 0; left--) {
        cursors.put(
            new PartitionId(in.readString(), in.readVarInt()), new Cursor(in.readVarLong()));
      }
      return new Bookmark(ReaderState.at(cursors), state);
    }
  }
}

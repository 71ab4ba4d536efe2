package io.chainstitch.kafka;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.progress.ReaderState;

/** Holds the codec of a source's state under the name that savepoints know it by. */
public final class SourceState {
  private SourceState() {}

  /** A {@link ReaderState} in a checkpoint. */
  public static final class Format implements Codec<ReaderState> {
    private static final long serialVersionUID = 1L;

    @Override
    public int version() {
      return ReaderState.VERSION;
    }

    @Override
    public void write(ReaderState state, ByteWriter out) {
      state.writeTo(out);
    }

    @Override
    public ReaderState read(ByteReader in, int version) {
      return ReaderState.read(in, version);
    }
  }
}

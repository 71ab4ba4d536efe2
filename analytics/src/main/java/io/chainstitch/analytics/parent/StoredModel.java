package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;

/** What has been learned of one host, as it is kept between steps. */
public final class StoredModel {
  /** The model of a host that has sent nothing for this long is dropped. */
  public static final long IDLE_LIMIT_MS = 3_600_000;

  private final long savedAtMs;
  private final byte[] bytes;

  StoredModel(long savedAtMs, byte[] bytes) {
    this.savedAtMs = savedAtMs;
    this.bytes = bytes;
  }

  /** Steps ignore an expired model, so it makes no difference when it is removed. */
  public boolean isExpiredAt(long timeMs) {
    return savedAtMs + IDLE_LIMIT_MS < timeMs;
  }

  public int sizeBytes() {
    return bytes.length;
  }

  long savedAtMs() {
    return savedAtMs;
  }

  ByteReader contents() {
    return new ByteReader(bytes);
  }

  /** A model in state. */
  public static final class Format implements Codec<StoredModel> {
    private static final long serialVersionUID = 1L;

    @Override
    public Class<StoredModel> type() {
      return StoredModel.class;
    }

    /**
     * Version 2 adds histograms of microseconds, and counts of peers at the end. Version 3 adds
     * clocks, rhythms and the counts of evidence after those.
     */
    @Override
    public int version() {
      return 3;
    }

    @Override
    public void write(StoredModel model, ByteWriter out) {
      out.writeVarLong(model.savedAtMs).writeBytes(model.bytes);
    }

    @Override
    public StoredModel read(ByteReader in, int version) {
      return new StoredModel(in.readVarLong(), in.readBytes());
    }
  }
}

package io.chainstitch.bytes;

/** Bytes that carry their own structure, such as protobuf messages. */
public final class BytesCodec implements Codec<byte[]> {
  private static final long serialVersionUID = 1L;

  @Override
  public Class<byte[]> type() {
    return byte[].class;
  }

  @Override
  public int version() {
    return 1;
  }

  @Override
  public void write(byte[] value, ByteWriter out) {
    out.writeBytes(value);
  }

  @Override
  public byte[] read(ByteReader in, int version) {
    return in.readBytes();
  }
}

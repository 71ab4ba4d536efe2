package io.chainstitch.bytes;

/** Bytes that carry their own structure, such as protobuf messages. */
public final class BytesCodec implements Codec<byte[]> {
  private static final long serialVersionUID = 1L;

  @Override
  public void write(byte[] value, ByteWriter out) {
    out.writeBytes(value);
  }

  @Override
  public byte[] read(ByteReader in, int version) {
    return in.readBytes();
  }
}

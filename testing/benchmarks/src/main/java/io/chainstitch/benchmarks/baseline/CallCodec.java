package io.chainstitch.benchmarks.baseline;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.call.Call;
import io.chainstitch.flink.CodecType;

/** Gives the textbook jobs the same compact calls as the shipped ones, and so no Kryo. */
public final class CallCodec implements Codec<Call> {
  public static final CodecType<Call> TYPE = CodecType.of(new CallCodec());

  private static final long serialVersionUID = 1L;

  @Override
  public Class<Call> type() {
    return Call.class;
  }

  @Override
  public int version() {
    return 1;
  }

  @Override
  public void write(Call call, ByteWriter out) {
    call.writeTo(out);
  }

  @Override
  public Call read(ByteReader in, int version) {
    return Call.read(in);
  }
}

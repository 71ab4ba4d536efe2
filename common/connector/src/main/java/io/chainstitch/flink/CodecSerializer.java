package io.chainstitch.flink;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** Writes a value as its length and then its codec's bytes. */
final class CodecSerializer<T> extends TypeSerializer<T> {
  private static final long serialVersionUID = 1L;
  private static final int MAX_KEPT_SCRATCH_BYTES = 1 << 20;

  private final Codec<T> codec;
  private final int version;
  private transient @Nullable ByteWriter scratch;

  CodecSerializer(Codec<T> codec, int version) {
    this.codec = codec;
    this.version = version;
  }

  @Override
  public void serialize(T value, DataOutputView target) throws IOException {
    ByteWriter out = scratch != null ? scratch : new ByteWriter();
    out.clear();
    codec.write(value, out);
    target.writeInt(out.size());
    target.write(out.array(), 0, out.size());
    scratch = out.size() <= MAX_KEPT_SCRATCH_BYTES ? out : null;
  }

  @Override
  public T deserialize(DataInputView source) throws IOException {
    byte[] bytes = new byte[source.readInt()];
    source.readFully(bytes);
    return codec.read(new ByteReader(bytes), version);
  }

  @Override
  public T deserialize(T reuse, DataInputView source) throws IOException {
    return deserialize(source);
  }

  @Override
  public T copy(T from) {
    ByteWriter out = new ByteWriter();
    codec.write(from, out);
    return codec.read(new ByteReader(out.toByteArray()), codec.version());
  }

  @Override
  public T copy(T from, T reuse) {
    return copy(from);
  }

  @Override
  public void copy(DataInputView source, DataOutputView target) throws IOException {
    int length = source.readInt();
    target.writeInt(length);
    target.write(source, length);
  }

  /** Flink asks for an instance only to reuse it, and this serializer never does. */
  @Override
  public @Nullable T createInstance() {
    return null;
  }

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public int getLength() {
    return -1;
  }

  @Override
  public TypeSerializer<T> duplicate() {
    return new CodecSerializer<>(codec, version);
  }

  @Override
  public TypeSerializerSnapshot<T> snapshotConfiguration() {
    return new CodecSnapshot<>(codec, version);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof CodecSerializer)) {
      return false;
    }
    CodecSerializer<?> that = (CodecSerializer<?>) other;
    return that.codec.getClass() == codec.getClass() && that.version == version;
  }

  @Override
  public int hashCode() {
    return codec.getClass().getName().hashCode();
  }

  Codec<T> codec() {
    return codec;
  }
}

package io.chainstitch.flink;

import static java.util.Objects.requireNonNull;

import io.chainstitch.bytes.Codec;
import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.util.InstantiationUtil;
import org.jspecify.annotations.Nullable;

/** What a savepoint says about a state's form: which codec wrote it, in which version. */
public final class CodecSnapshot<T> implements TypeSerializerSnapshot<T> {
  private @Nullable Codec<T> codec;
  private int codecVersion;

  /** For Flink, which then calls {@link #readSnapshot}. */
  public CodecSnapshot() {}

  CodecSnapshot(Codec<T> codec, int codecVersion) {
    this.codec = codec;
    this.codecVersion = codecVersion;
  }

  @Override
  public int getCurrentVersion() {
    return 1;
  }

  @Override
  public void writeSnapshot(DataOutputView out) throws IOException {
    out.writeUTF(requireNonNull(codec).getClass().getName());
    out.writeInt(codecVersion);
  }

  @Override
  public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
    Class<Codec<T>> type = InstantiationUtil.resolveClassByName(in, loader, Codec.class);
    codec = InstantiationUtil.instantiate(type);
    codecVersion = in.readInt();
    if (codecVersion > codec.version()) {
      throw new IOException(
          "this state was written by a later release ("
              + type.getName()
              + ", version "
              + codecVersion
              + ")");
    }
  }

  @Override
  public TypeSerializer<T> restoreSerializer() {
    return new CodecSerializer<>(requireNonNull(codec), codecVersion);
  }

  @Override
  public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(TypeSerializer<T> next) {
    if (!(next instanceof CodecSerializer)) {
      return TypeSerializerSchemaCompatibility.incompatible();
    }
    Codec<T> nextCodec = ((CodecSerializer<T>) next).codec();
    if (nextCodec.getClass() != requireNonNull(codec).getClass()) {
      return TypeSerializerSchemaCompatibility.incompatible();
    }
    return nextCodec.version() == codecVersion
        ? TypeSerializerSchemaCompatibility.compatibleAsIs()
        : TypeSerializerSchemaCompatibility.compatibleAfterMigration();
  }
}

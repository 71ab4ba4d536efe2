package io.chainstitch.flink;

import io.chainstitch.bytes.Codec;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.jspecify.annotations.Nullable;

/** Tells Flink to serialize a type with its {@link Codec}, in streams and in state. */
public final class CodecType<T> extends TypeInformation<T> {
  private static final long serialVersionUID = 1L;

  private final Codec<T> codec;

  private CodecType(Codec<T> codec) {
    this.codec = codec;
  }

  public static <T> CodecType<T> of(Codec<T> codec) {
    return new CodecType<>(codec);
  }

  public TypeSerializer<T> serializer() {
    return new CodecSerializer<>(codec, codec.version());
  }

  @Override
  public TypeSerializer<T> createSerializer(ExecutionConfig config) {
    return serializer();
  }

  @Override
  public Class<T> getTypeClass() {
    return codec.type();
  }

  @Override
  public boolean isBasicType() {
    return false;
  }

  @Override
  public boolean isTupleType() {
    return false;
  }

  @Override
  public boolean isKeyType() {
    return false;
  }

  @Override
  public int getArity() {
    return 1;
  }

  @Override
  public int getTotalFields() {
    return 1;
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof CodecType;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CodecType && ((CodecType<?>) other).serializer().equals(serializer());
  }

  @Override
  public int hashCode() {
    return serializer().hashCode();
  }

  @Override
  public String toString() {
    return codec.type().getSimpleName();
  }
}

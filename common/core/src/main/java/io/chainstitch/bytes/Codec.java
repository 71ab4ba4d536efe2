package io.chainstitch.bytes;

import com.google.common.reflect.TypeToken;
import java.io.Serializable;

/**
 * The byte form of a type, in state and between tasks.
 *
 * <p>Savepoints store the codec's class name and version. So a codec is a public class with a
 * public constructor that takes nothing, and is never renamed. To change the form, raise {@link
 * #version()} and keep reading the earlier ones.
 */
public interface Codec<T> extends Serializable {
  /** The class that the codec's declaration gives for {@code T}. */
  @SuppressWarnings("unchecked")
  default Class<T> type() {
    return (Class<T>)
        TypeToken.of(getClass()).resolveType(Codec.class.getTypeParameters()[0]).getRawType();
  }

  /** The version that {@link #write} writes, from 1. */
  default int version() {
    return 1;
  }

  void write(T value, ByteWriter out);

  /** Reads a value written in the given version. The value may keep the reader's array. */
  T read(ByteReader in, int version);
}

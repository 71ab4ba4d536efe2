package io.chainstitch.bytes;

import java.io.Serializable;

/**
 * The byte form of a type, in state and between tasks.
 *
 * <p>Savepoints store the codec's class name and version. So a codec is a public class with a
 * public constructor that takes nothing, and is never renamed. To change the form, raise {@link
 * #version()} and keep reading the earlier ones.
 */
public interface Codec<T> extends Serializable {
  Class<T> type();

  /** The version that {@link #write} writes, from 1. */
  int version();

  void write(T value, ByteWriter out);

  /** Reads a value written in the given version. The value may keep the reader's array. */
  T read(ByteReader in, int version);
}

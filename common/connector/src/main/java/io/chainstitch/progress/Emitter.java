package io.chainstitch.progress;

/** Takes what a source makes of its records. */
public interface Emitter<T> {
  void emit(T element);

  void emit(T element, long eventTimeMs);
}

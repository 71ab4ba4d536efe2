package io.chainstitch.analytics.parent;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A cache under {@linkplain KeyIndex#key keys}, which are well mixed, without boxing them. */
final class KeyMap<V> {
  private long[] keys = new long[32];
  private @Nullable Object[] values = new Object[32];
  private int size;

  int size() {
    return size;
  }

  @SuppressWarnings("unchecked") // Only put() fills the array.
  @Nullable V get(long key) {
    return (V) values[slotOf(key)];
  }

  /** Adds a key that is absent, and returns the value. */
  V put(long key, V value) {
    if (3 * ++size > keys.length) {
      grow();
    }
    int slot = slotOf(key);
    keys[slot] = key;
    values[slot] = value;
    return value;
  }

  V computeIfAbsent(long key, Supplier<V> maker) {
    V known = get(key);
    return known != null ? known : put(key, maker.get());
  }

  private void grow() {
    long[] oldKeys = keys;
    @Nullable Object[] oldValues = values;
    keys = new long[4 * oldKeys.length];
    values = new Object[keys.length];
    for (int old = 0; old < oldKeys.length; old++) {
      if (oldValues[old] != null) {
        int slot = slotOf(oldKeys[old]);
        keys[slot] = oldKeys[old];
        values[slot] = oldValues[old];
      }
    }
  }

  private int slotOf(long key) {
    int mask = keys.length - 1;
    int slot = (int) key & mask;
    while (values[slot] != null && keys[slot] != key) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}

package io.chainstitch.analytics.parent;

import java.util.Arrays;

/** Numbers keys from 0 in the order that they were added, without boxing them. */
final class KeyIndex {
  static final int ABSENT = -1;

  private long[] keys = new long[8];

  /** Open addressing. A slot holds a key's number plus one. */
  private int[] slots = new int[32];

  private int size;

  /** One key for two values. Models are stored under these, so the formula never changes. */
  static long key(long first, long second) {
    long mixed = (first + 0x632BE59BD9B4E019L) * 0x9E3779B97F4A7C15L + second;
    mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
    return mixed ^ (mixed >>> 32);
  }

  int size() {
    return size;
  }

  long keyAt(int number) {
    return keys[number];
  }

  /** The key's number, or {@link #ABSENT}. */
  int find(long key) {
    return slots[slotOf(key)] - 1;
  }

  /** Adds a key that is absent, and returns its number. */
  int add(long key) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 2 * size);
      slots = new int[8 * size];
      for (int number = 0; number < size; number++) {
        slots[slotOf(keys[number])] = number + 1;
      }
    }
    keys[size] = key;
    slots[slotOf(key)] = ++size;
    return size - 1;
  }

  private int slotOf(long key) {
    int mask = slots.length - 1;
    int slot = (int) key & mask;
    while (slots[slot] != 0 && keys[slots[slot] - 1] != key) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}

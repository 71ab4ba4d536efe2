package io.chainstitch.formats;

/**
 * Tells apart the records of one file or message that have no id and are alike in everything, as
 * two health checks in one millisecond are. Such records end together, and so stand near each
 * other: it remembers at least the last 500,000, in 24 MB at most.
 */
final class Repeats {
  private static final int FEWEST_SLOTS = 16;
  private static final int MOST_SLOTS = 1 << 20;

  /** Odd, so that no two multiples are equal. */
  private static final long STEP = 0x9E3779B97F4A7C15L;

  private Counts recent = new Counts(FEWEST_SLOTS);
  private Counts older = new Counts(FEWEST_SLOTS);

  /** The hash itself for the first record that has it, and another for each one after that. */
  long numbered(long hash) {
    if (recent.size == MOST_SLOTS / 2) {
      older = recent;
      recent = new Counts(MOST_SLOTS);
    } else if (recent.size == recent.hashes.length / 2) {
      recent = recent.doubled();
    }
    int before = recent.get(hash);
    before = before > 0 ? before : older.get(hash);
    recent.put(hash, before + 1);
    return hash + before * STEP;
  }

  /** What comes again in another file or message is a repeat, and gets the same id. */
  void forget() {
    if (recent.size > 0) {
      recent = new Counts(FEWEST_SLOTS);
      older = older.size > 0 ? new Counts(FEWEST_SLOTS) : older;
    }
  }

  /** Open addressing, where a count of zero is a free slot. */
  private static final class Counts {
    final long[] hashes;
    final int[] counts;
    int size;

    Counts(int slots) {
      hashes = new long[slots];
      counts = new int[slots];
    }

    int get(long hash) {
      return counts[slotOf(hash)];
    }

    void put(long hash, int count) {
      int slot = slotOf(hash);
      size += counts[slot] == 0 ? 1 : 0;
      hashes[slot] = hash;
      counts[slot] = count;
    }

    Counts doubled() {
      Counts larger = new Counts(2 * hashes.length);
      for (int slot = 0; slot < hashes.length; slot++) {
        if (counts[slot] > 0) {
          larger.put(hashes[slot], counts[slot]);
        }
      }
      return larger;
    }

    private int slotOf(long hash) {
      int slot = (int) hash & (hashes.length - 1);
      while (counts[slot] > 0 && hashes[slot] != hash) {
        slot = (slot + 1) & (hashes.length - 1);
      }
      return slot;
    }
  }
}

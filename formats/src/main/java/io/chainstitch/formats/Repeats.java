package io.chainstitch.formats;

/**
 * Tells apart the records of one file or message that have no id and are alike in everything, as
 * two health checks in one millisecond are. Such records end together, and so stand near each
 * other: it remembers at least the last 250,000, in 16 MB at most.
 */
final class Repeats {
  private static final int FEWEST_SLOTS = 16;
  private static final int MOST_SLOTS = 1 << 19;

  /** Odd, so that no two multiples are equal. */
  private static final long STEP = 0x9E3779B97F4A7C15L;

  private Counts recent = new Counts(FEWEST_SLOTS);
  private Counts older = new Counts(FEWEST_SLOTS);

  /** The hash itself for the first record that has it, and another for each one after that. */
  long numbered(long hash) {
    if (recent.size == MOST_SLOTS / 2) {
      older = recent;
      recent = new Counts(MOST_SLOTS);
    } else if (recent.size == recent.slots / 2) {
      recent = recent.doubled();
    }
    long before = recent.get(hash);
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

  /** Open addressing. A slot is a hash and its count, side by side; a count of zero is free. */
  private static final class Counts {
    final int slots;
    final long[] table;
    int size;

    Counts(int slots) {
      this.slots = slots;
      table = new long[2 * slots];
    }

    long get(long hash) {
      return table[placeOf(hash) + 1];
    }

    void put(long hash, long count) {
      int at = placeOf(hash);
      size += table[at + 1] == 0 ? 1 : 0;
      table[at] = hash;
      table[at + 1] = count;
    }

    Counts doubled() {
      Counts larger = new Counts(2 * slots);
      for (int at = 0; at < table.length; at += 2) {
        if (table[at + 1] > 0) {
          larger.put(table[at], table[at + 1]);
        }
      }
      return larger;
    }

    private int placeOf(long hash) {
      int at = 2 * ((int) hash & (slots - 1));
      while (table[at + 1] > 0 && table[at] != hash) {
        at = (at + 2) & (table.length - 1);
      }
      return at;
    }
  }
}

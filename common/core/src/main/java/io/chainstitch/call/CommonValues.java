package io.chainstitch.call;

/**
 * Knows the values that most of an operation's recent calls carried, in a table of fixed size. A
 * value that keeps coming holds its cell against those that come once.
 */
final class CommonValues {
  private static final int CELL_BITS = 14;
  private static final int RECENT_CALLS = 16;
  private static final int RECENT = (1 << RECENT_CALLS) - 1;
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  /** Few readers need the table, so it is made on first use. */
  private long[] keys = {};

  /** The number of the last call that carried a cell's value. */
  private int[] lastCalls = {};

  /** A bit for each of the calls up to that one, set if it carried the value. */
  private int[] carried = {};

  private int[] callsOfOperations = {};
  private long operation;
  private int call;

  void beginCall(long ofOperation) {
    if (keys.length == 0) {
      keys = new long[1 << CELL_BITS];
      lastCalls = new int[keys.length];
      carried = new int[keys.length];
      callsOfOperations = new int[keys.length];
    }
    operation = ofOperation * MIXER;
    call = ++callsOfOperations[cellOf(operation)];
  }

  /** Notes a value of the call, and says whether over half of the recent ones had it too. */
  boolean isCommon(long hash) {
    long key = (hash ^ operation) * MIXER;
    int cell = cellOf(key);
    if (keys[cell] != key) {
      if (Integer.bitCount(carried[cell]) > 1) {
        carried[cell] &= carried[cell] - 1;
        return false;
      }
      keys[cell] = key;
      carried[cell] = 0;
    }
    int since = call - lastCalls[cell];
    int before = since < 0 || since > RECENT_CALLS ? 0 : (carried[cell] << since) >>> 1 & RECENT;
    carried[cell] = before << 1 | 1;
    lastCalls[cell] = call;
    return 2L * Integer.bitCount(before) > Math.min(RECENT_CALLS, Integer.toUnsignedLong(call - 1));
  }

  private static int cellOf(long key) {
    return (int) (key >>> (Long.SIZE - CELL_BITS));
  }
}

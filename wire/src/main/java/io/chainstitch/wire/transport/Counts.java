package io.chainstitch.wire.transport;

/** What has become of a capture so far. */
@SuppressWarnings("EnumOrdinal") // They index an array that is never stored.
public final class Counts {
  /** What is counted. */
  public enum Count {
    PACKETS,
    CALLS,
    /** Requests whose reply the capture does not hold, or that could not be paired with it. */
    REQUESTS_LEFT_OUT,
    /** Addresses and ports whose traffic gave no calls. */
    SERVERS_UNREAD,
    /** Stretches of a connection that the capture lacks. */
    GAPS,
    /** Packets of which only the start was captured. */
    CUT_PACKETS,
    /** Connections that were forgotten, to stay within the limits of memory. */
    CONNECTIONS_FORGOTTEN,
    /** Times that one connection passed a limit of its own. */
    OVERFLOWS,
    /** Times that a decoder threw. Each is a bug, and costs its connection's open requests. */
    FAULTS
  }

  private final long[] counts = new long[Count.values().length];

  public long get(Count count) {
    return counts[count.ordinal()];
  }

  public Counts copy() {
    Counts copy = new Counts();
    System.arraycopy(counts, 0, copy.counts, 0, counts.length);
    return copy;
  }

  void add(Count count) {
    counts[count.ordinal()]++;
  }
}

package io.chainstitch.wire.transport;

import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.packet.Packet;
import io.chainstitch.wire.transport.Counts.Count;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The connections of one capture. Past a limit, those that were used longest ago are forgotten. If
 * one of them goes on, it is joined again in mid-stream.
 */
public final class Connections {
  public static final int MAX_CONNECTIONS = 100_000;
  public static final int MAX_HELD_BYTES = 64 << 20;

  private static final int BUCKET_BITS = 17;
  private static final long SWEEP_US = 250_000;

  /** A sweep visits every connection, so it waits for a packet for each so many of them. */
  private static final int VISITS_PER_PACKET = 4;

  /** Unless they come so slowly that there is time to spare. */
  private static final long SLOW_NS = 1_000_000_000;

  final List<Protocol> protocols;
  final boolean wantsValues;
  final Counts counts = new Counts();
  final Servers servers = new Servers();

  private final BiConsumer<Exchange, Ends> calls;
  private final @Nullable Connection[] buckets = new Connection[1 << BUCKET_BITS];

  /** They wait for the decoder to return, so that a failure to write one is not taken for its. */
  private final List<Exchange> endedExchanges = new ArrayList<>();

  private final List<Ends> endedEnds = new ArrayList<>();
  private @Nullable Connection oldest;
  private @Nullable Connection newest;
  private @Nullable RuntimeException firstFault;
  private int size;
  private long heldBytes;
  private long droppedUs;
  private long sweptUs;
  private long sweptNs = System.nanoTime();
  private int packetsSinceSweep;

  public Connections(
      List<Protocol> protocols, boolean wantsValues, BiConsumer<Exchange, Ends> calls) {
    this.wantsValues = wantsValues;
    this.protocols = protocols;
    this.calls = calls;
  }

  public Counts counts() {
    return counts;
  }

  public @Nullable RuntimeException firstFault() {
    return firstFault;
  }

  /** True if it has also swept, which it does a few times in each second of the capture. */
  public boolean read(Packet packet) {
    counts.add(Count.PACKETS);
    long nowUs = packet.timeUs;
    if (packet.missingBytes > 0) {
      counts.add(Count.CUT_PACKETS);
    }
    if (packet.hasTransport && !packet.isForMany()) {
      deliver(packet);
    } else if (packet.enterRefused()) {
      Connection refused = find(packet, hash(packet));
      if (refused != null) {
        refused.refuse(refused.sideOf(packet), packet.sequence, nowUs);
      }
    }
    if (size > MAX_CONNECTIONS || heldBytes > MAX_HELD_BYTES) {
      shed(nowUs);
    }
    packetsSinceSweep++;
    boolean sweeps =
        Math.abs(nowUs - sweptUs) > SWEEP_US
            && (packetsSinceSweep > size / VISITS_PER_PACKET
                || System.nanoTime() - sweptNs > SLOW_NS);
    if (sweeps) {
      sweep(nowUs);
    }
    giveCalls();
    return sweeps;
  }

  /** Lets time pass: ends what a silence ends, and forgets connections that are over. */
  public void sweep(long nowUs) {
    sweptUs = nowUs;
    sweptNs = System.nanoTime();
    packetsSinceSweep = 0;
    for (Connection next = oldest; next != null; ) {
      Connection connection = next;
      next = connection.newer;
      try {
        if (connection.passTime(nowUs)) {
          recount(connection);
        }
      } catch (RuntimeException e) {
        fault(connection, e);
      }
      if (connection.hasExpired(nowUs)) {
        remove(connection, nowUs);
      }
    }
    giveCalls();
  }

  /** The capture has ended. */
  public void finish(long nowUs) {
    while (oldest != null) {
      remove(oldest, nowUs);
      giveCalls();
    }
  }

  /** A line for each server whose traffic has given no calls, and which was not named before. */
  public List<String> takeUnread() {
    for (Connection connection = oldest; connection != null; connection = connection.newer) {
      connection.reportUnread();
    }
    return servers.takeUnread(counts);
  }

  /** A connection has shown by this time that the capture dropped packets. */
  void dropped(long timeUs) {
    counts.add(Count.GAPS);
    droppedUs = Math.max(droppedUs, timeUs);
  }

  /** Drops come in bursts, and one that takes a reply and the close after it leaves no gap. */
  boolean hasDroppedSince(long timeUs) {
    return droppedUs > timeUs;
  }

  void ended(Exchange exchange, Ends ends) {
    counts.add(Count.CALLS);
    endedExchanges.add(exchange);
    endedEnds.add(ends);
  }

  private void deliver(Packet packet) {
    int hash = hash(packet);
    Connection connection = find(packet, hash);
    int side = connection == null ? 0 : connection.sideOf(packet);
    if (connection != null && connection.isSucceededBy(side, packet)) {
      remove(connection, packet.timeUs);
      connection = null;
      side = 0;
    }
    if (connection == null) {
      connection = new Connection(this, packet, hash);
      connection.nextInBucket = buckets[hash];
      buckets[hash] = connection;
      size++;
      append(connection);
    } else if (connection != newest) {
      unlink(connection);
      append(connection);
    }
    try {
      connection.read(side, packet);
      recount(connection);
    } catch (RuntimeException e) {
      fault(connection, e);
      remove(connection, packet.timeUs);
    }
  }

  private static int hash(Packet packet) {
    long both =
        Connection.hash(packet.srcHigh, packet.srcLow, packet.srcPort)
            + Connection.hash(packet.dstHigh, packet.dstLow, packet.dstPort);
    return (int) (both >>> (Long.SIZE - BUCKET_BITS));
  }

  private @Nullable Connection find(Packet packet, int hash) {
    Connection connection = buckets[hash];
    while (connection != null && connection.sideOf(packet) < 0) {
      connection = connection.nextInBucket;
    }
    return connection;
  }

  private void recount(Connection connection) {
    int bytes = connection.heldBytes();
    heldBytes += bytes - connection.countedBytes;
    connection.countedBytes = bytes;
  }

  /** Makes room for a while. Closed connections go first, since they cost no call. */
  private void shed(long nowUs) {
    boolean isTooMany = size > MAX_CONNECTIONS;
    for (int pass = 0; pass < 2; pass++) {
      for (Connection next = oldest; next != null && !hasRoom(isTooMany); ) {
        Connection connection = next;
        next = connection.newer;
        if (pass == 0 ? connection.isClosed() : isTooMany || connection.countedBytes > 0) {
          if (pass > 0) {
            counts.add(Count.CONNECTIONS_FORGOTTEN);
          }
          remove(connection, nowUs);
        }
      }
    }
  }

  private boolean hasRoom(boolean forConnections) {
    return forConnections ? size < MAX_CONNECTIONS / 10 * 9 : heldBytes < MAX_HELD_BYTES / 10 * 9;
  }

  private void remove(Connection connection, long nowUs) {
    try {
      connection.leave(nowUs);
    } catch (RuntimeException e) {
      fault(connection, e);
    }
    heldBytes -= connection.countedBytes;
    size--;
    unlink(connection);
    Connection before = buckets[connection.hash];
    if (before == connection) {
      buckets[connection.hash] = connection.nextInBucket;
    }
    for (; before != null; before = before.nextInBucket) {
      if (before.nextInBucket == connection) {
        before.nextInBucket = connection.nextInBucket;
      }
    }
  }

  /** One connection's odd bytes must not end a reader that is to run for months. */
  private void fault(Connection connection, RuntimeException cause) {
    counts.add(Count.FAULTS);
    firstFault = firstFault == null ? cause : firstFault;
    connection.abandon();
  }

  private void append(Connection connection) {
    connection.older = newest;
    connection.newer = null;
    if (newest == null) {
      oldest = connection;
    } else {
      newest.newer = connection;
    }
    newest = connection;
  }

  private void unlink(Connection connection) {
    if (connection.older == null) {
      oldest = connection.newer;
    } else {
      connection.older.newer = connection.newer;
    }
    if (connection.newer == null) {
      newest = connection.older;
    } else {
      connection.newer.older = connection.older;
    }
  }

  private void giveCalls() {
    if (!endedExchanges.isEmpty()) {
      for (int i = 0; i < endedExchanges.size(); i++) {
        endedExchanges.get(i).seal();
        calls.accept(endedExchanges.get(i), endedEnds.get(i));
      }
      endedExchanges.clear();
      endedEnds.clear();
    }
  }
}

package io.chainstitch.wire;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.chainstitch.call.Ip;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.packet.Packet;
import io.chainstitch.wire.packet.Packet.Way;
import io.chainstitch.wire.transport.Ends;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives the address of the machine that captured in place of 127.0.0.1 and ::1.
 *
 * <p>Linux's own headers show that address: it is the source of packets that go out and did not
 * first come in, as forwarded ones did. Calls on loopback wait until it is known.
 */
final class Loopback implements BiConsumer<Exchange, Ends> {
  private static final int MAX_HELD = 20_000;
  private static final int MAX_CANDIDATES = 64;
  private static final int REMEMBERED_BITS = 12;

  /** The capture may have begun between a forwarded packet's coming and its going. */
  private static final int PACKETS_NEEDED = 2;

  private final BiConsumer<Exchange, Ends> calls;
  private final @Nullable Ip given;
  private final long[] cameIn = new long[1 << REMEMBERED_BITS];
  private final Multiset<Ip> candidates = HashMultiset.create();
  private final List<Runnable> held = new ArrayList<>();
  private @Nullable String own;
  private boolean isShown;
  private boolean mayBeShown;
  private boolean waits = true;

  Loopback(@Nullable Ip given, BiConsumer<Exchange, Ends> calls) {
    this.given = given;
    this.calls = calls;
    own = given == null ? null : given.toString();
  }

  void see(Packet packet) {
    if (isShown || packet.way == Way.UNKNOWN) {
      return;
    }
    mayBeShown = true;
    if (packet.protocol != Packet.TCP || !packet.hasTransport || isLoopback(packet)) {
      return;
    }
    long numbers = (long) packet.sequence << Integer.SIZE ^ packet.acknowledged;
    int slot = (int) ((numbers * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - REMEMBERED_BITS));
    if (packet.way == Way.IN) {
      cameIn[slot] = numbers;
    } else if (cameIn[slot] != numbers && candidates.size() < MAX_CANDIDATES) {
      Ip source = packet.src();
      if (source.equals(given) || candidates.add(source, 1) + 1 >= PACKETS_NEEDED) {
        own = source.toString();
        isShown = true;
        release();
      }
    }
  }

  @Override
  public void accept(Exchange exchange, Ends ends) {
    if (!isLoopback(ends.client) && !isLoopback(ends.server)) {
      calls.accept(exchange, ends);
    } else if (mayBeShown && waits) {
      held.add(() -> give(exchange, ends));
      if (held.size() == MAX_HELD) {
        release();
      }
    } else {
      give(exchange, ends);
    }
  }

  /** Waits no longer. */
  void release() {
    waits = false;
    held.forEach(Runnable::run);
    held.clear();
  }

  private void give(Exchange exchange, Ends ends) {
    calls.accept(
        exchange,
        new Ends(
            replace(ends.client),
            ends.clientPort,
            replace(ends.server),
            ends.serverPort,
            ends.connection));
  }

  private String replace(String address) {
    return own != null && isLoopback(address) ? own : address;
  }

  private static boolean isLoopback(String address) {
    return address.equals("127.0.0.1") || address.equals("::1");
  }

  private static boolean isLoopback(Packet packet) {
    return packet.srcHigh == 0 && (packet.srcLow == 1 || packet.srcLow >>> 24 == 0xFFFF7F);
  }
}

package io.chainstitch.formats.pcap;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pairs the requests and replies of one connection, in one protocol. */
abstract class Dialog {
  private static final int MAX_OPEN = 10_000;

  /** Takes what becomes of requests. */
  interface Listener {
    void ended(Exchange exchange, long endUs);

    /** The capture does not show how it ended. */
    void lost(Exchange exchange);
  }

  private final Listener listener;

  /** In the order sent, by the number that the protocol gives a request, or else by its turn. */
  private final Map<Long, Exchange> open = new LinkedHashMap<>();

  private long turns;
  private long lastStartUs;
  private int sameStarts;

  Dialog(Listener listener) {
    this.listener = listener;
  }

  /** Takes a packet with data. The first message that it completes began at the time given. */
  abstract void request(Dissection packet, long beganUs);

  abstract void reply(Dissection packet);

  /** The capture lacks some bytes of this connection. */
  void gap() {}

  /** Nothing was sent for a while, or ever again. */
  void silence() {}

  /** For a protocol that numbers its requests. */
  final Exchange open(long number, Dissection request, long startUs) {
    return keep(number, new Exchange(request, startUs, "-" + number));
  }

  /** For a protocol that answers in order. */
  final Exchange openNext(Dissection request, long startUs) {
    sameStarts = startUs == lastStartUs ? sameStarts + 1 : 0;
    lastStartUs = startUs;
    return keep(turns++, new Exchange(request, startUs, sameStarts == 0 ? "" : "-" + sameStarts));
  }

  final Exchange keep(long number, Exchange exchange) {
    Exchange replaced = open.put(number, exchange);
    if (replaced == null && open.size() > MAX_OPEN) {
      replaced = takeOldest();
    }
    if (replaced != null) {
      listener.lost(replaced);
    }
    return exchange;
  }

  final @Nullable Exchange find(long number) {
    return open.get(number);
  }

  final @Nullable Exchange oldest() {
    return open.isEmpty() ? null : open.values().iterator().next();
  }

  final void end(long number, long endUs) {
    Exchange exchange = open.remove(number);
    if (exchange != null) {
      listener.ended(exchange, endUs);
    }
  }

  final void endOldest(long endUs) {
    Exchange exchange = takeOldest();
    if (exchange != null) {
      listener.ended(exchange, endUs);
    }
  }

  final void loseAll() {
    takeAll().forEach(listener::lost);
  }

  final List<Exchange> takeAll() {
    List<Exchange> all = new ArrayList<>(open.values());
    open.clear();
    return all;
  }

  private @Nullable Exchange takeOldest() {
    Iterator<Exchange> all = open.values().iterator();
    if (!all.hasNext()) {
      return null;
    }
    Exchange oldest = all.next();
    all.remove();
    return oldest;
  }

  /** Lists of a packet's fields run side by side, but a broken message leaves one short. */
  static String at(List<String> values, int index) {
    return index < values.size() ? values.get(index) : "";
  }
}

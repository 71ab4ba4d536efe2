package io.chainstitch.wire.decode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A connection as its decoder sees it: the exchanges that are open, in the order begun.
 *
 * <p>Where replies come in order, one that is missing would give each later one to the wrong
 * request. So after a gap the pairing is in doubt, and requests are left out until one starts a
 * turn with nothing outstanding. Where the client does not wait for replies, the connection must
 * also have been quiet for longer than a reply takes. Even then a request that was never seen may
 * be outstanding. So the first calls are held back until the next such turn, and are left out if a
 * reply comes that answers nothing.
 */
public final class Conversation {
  /** Past this many open exchanges, the oldest is left out. */
  public static final int MAX_OPEN = 10_000;

  private static final int MAX_UNCONFIRMED = 64;

  /** Takes what becomes of exchanges. */
  public interface Listener {
    void began(Exchange exchange);

    void ended(Exchange exchange);

    /** The capture does not show how it ended. */
    void lost(Exchange exchange);

    /** It turned out to be no call. */
    void discarded(Exchange exchange);

    /** A message was too long to be buffered, or too many were open. */
    void overflowed();

    /** Whether its server's address and port have given calls, on any connection. */
    boolean hasServedCalls();

    boolean wantsValues();
  }

  final Listener listener;
  String protocol = "";
  long openedUs;
  int openingSequence;
  boolean isHandedOver;
  @Nullable Protocol successor;
  boolean hasEndedAny;
  Ending ending = Ending.UNSEEN;
  long endingUs;

  private @Nullable Exchange oldest;
  private @Nullable Exchange newest;
  private @Nullable Map<Long, Exchange> numbered;
  private @Nullable List<Exchange> unconfirmed;
  private int openCount;
  private long lastStartUs;
  private int sameStarts;
  private boolean isInDoubt;
  private boolean hasLostPlace;
  private boolean mayHaveSurplus;
  private boolean wasConfirmed;
  private boolean pipelines;
  private boolean overlaps;
  private long usualUs;

  Conversation(Listener listener) {
    this.listener = listener;
  }

  /**
   * Begins an exchange at the flow's next byte, for a protocol that answers in order. While the
   * pairing is in doubt it is left out at once, and whatever is done with it has no effect.
   */
  public Exchange begin(Flow in) {
    long quietUs = in.quietUs();
    overlaps |= oldest != null && quietUs >= 0;
    pipelines |= oldest != null;
    if ((isInDoubt || unconfirmed != null)
        && oldest == null
        && quietUs >= (overlaps ? 2 * usualUs : 0)) {
      confirm();
      wasConfirmed |= !isInDoubt;
      unconfirmed = isInDoubt ? new ArrayList<>() : null;
      isInDoubt = false;
    }
    Exchange exchange = begin(in.timeUs(), in.sequence(), in.acknowledged());
    if (isInDoubt) {
      exchange.lose();
    }
    return exchange;
  }

  /** The same for a protocol that numbers its requests. The number ends the call's id. */
  public Exchange begin(Flow in, long number) {
    Exchange exchange = open(new Exchange(this, in.timeUs(), in.sequence(), in.acknowledged()));
    number(exchange, number);
    return exchange;
  }

  /**
   * Begins an exchange where the client opened the connection, for a server that refuses it before
   * any request. If the capture lacks that, it begins at the flow's next byte.
   */
  public Exchange beginAtOpening(Flow in) {
    // The server's numbers are the client's, the other way round.
    int clients = in.acknowledged();
    int servers = in.sequence();
    return openedUs == 0
        ? open(new Exchange(this, in.timeUs(), clients, servers))
        : beginAtOpening();
  }

  /** Lets {@link #find} find an exchange that was begun in order, as after an upgrade. */
  public void renumber(Exchange exchange, long key) {
    if (numbered == null) {
      numbered = new HashMap<>();
    }
    exchange.key = key;
    Exchange replaced = exchange.isOpen ? numbered.get(key) : null;
    if (replaced != null && replaced != exchange) {
      replaced.lose();
    }
    if (exchange.isOpen) {
      numbered.put(key, exchange);
    }
  }

  public @Nullable Exchange find(long number) {
    return numbered == null ? null : numbered.get(number);
  }

  /**
   * The exchange that a reply at the flow's next byte answers, in a protocol that answers in order.
   * Null if its request was not seen.
   */
  public @Nullable Exchange answered(Flow in) {
    // A server cannot answer what it has not received.
    boolean isForAnother =
        hasLostPlace && oldest != null && in.acknowledged() - oldest.sequence <= 0;
    if (oldest == null && unconfirmed != null) {
      unconfirmed.forEach(listener::lost);
      unconfirmed = null;
      isInDoubt = true;
    }
    return isForAnother ? null : oldest;
  }

  public @Nullable Exchange oldest() {
    return oldest;
  }

  public @Nullable Exchange newest() {
    return newest;
  }

  /** For bytes that make no sense. The decoder returns, and is then told as of a gap. */
  public void losePlace(Flow in) {
    in.isLost = true;
  }

  /**
   * Gives the bytes that are unread in both directions to a new decoder, once this one returns.
   * Open exchanges stay open.
   */
  public void handOver(Protocol next) {
    isHandedOver = true;
    successor = next;
  }

  /** The same, to whichever protocol is then recognized: TLS after STARTTLS, or a tunnel's. */
  public void handOver() {
    isHandedOver = true;
    successor = null;
  }

  public boolean isHandedOver() {
    return isHandedOver;
  }

  Exchange begin(long startUs, int sequence, int acknowledged) {
    sameStarts = startUs == lastStartUs ? sameStarts + 1 : 0;
    lastStartUs = startUs;
    Exchange exchange = open(new Exchange(this, startUs, sequence, acknowledged));
    exchange.number = sameStarts;
    return exchange;
  }

  void loseAll() {
    while (oldest != null) {
      oldest.lose();
    }
  }

  Exchange beginAtOpening() {
    return open(new Exchange(this, openedUs, openingSequence, 0));
  }

  /** Gives up what can no longer be paired. */
  void doubt(boolean lacksReplies) {
    boolean mayPipeline = pipelines || (openedUs == 0 && !wasConfirmed);
    boolean losesOpen = lacksReplies || (unconfirmed != null && mayPipeline);
    // A missing reply may have answered nothing, unless a request is missing too.
    mayHaveSurplus = unconfirmed != null && losesOpen;
    if (mayPipeline || !lacksReplies) {
      confirm();
      unconfirmed = null;
    }
    isInDoubt = true;
    hasLostPlace = true;
    for (Exchange next = losesOpen ? oldest : null; next != null; ) {
      Exchange exchange = next;
      next = exchange.newer;
      exchange.mayLackReply = true;
      if (exchange.key == Exchange.NO_KEY) {
        exchange.lose();
      }
    }
  }

  void remove(Exchange exchange) {
    if (exchange.older == null) {
      oldest = exchange.newer;
    } else {
      exchange.older.newer = exchange.newer;
    }
    if (exchange.newer == null) {
      newest = exchange.older;
    } else {
      exchange.newer.older = exchange.older;
    }
    exchange.older = null;
    exchange.newer = null;
    openCount--;
    if (numbered != null && exchange.key != Exchange.NO_KEY) {
      numbered.remove(exchange.key);
    }
  }

  void ended(Exchange exchange) {
    long tookUs = exchange.endUs() - exchange.startUs();
    usualUs = hasEndedAny ? usualUs + (tookUs - usualUs) / 8 : tookUs;
    hasEndedAny = true;
    if (unconfirmed == null) {
      listener.ended(exchange);
    } else if (unconfirmed.add(exchange) && unconfirmed.size() == MAX_UNCONFIRMED) {
      confirm();
      unconfirmed = null;
    }
  }

  /** Settles the calls that were held back. */
  void confirm() {
    if (unconfirmed != null) {
      unconfirmed.forEach(mayHaveSurplus ? listener::lost : listener::ended);
      unconfirmed.clear();
    }
    mayHaveSurplus = false;
  }

  /** What is no call takes no number from those that share its packet. */
  void discarded(Exchange exchange) {
    if (!exchange.isNumbered
        && exchange.startUs() == lastStartUs
        && exchange.number == sameStarts) {
      sameStarts--;
    }
    listener.discarded(exchange);
  }

  private void number(Exchange exchange, long number) {
    exchange.number = number;
    exchange.isNumbered = true;
    renumber(exchange, number);
  }

  private Exchange open(Exchange exchange) {
    if (openCount == MAX_OPEN && oldest != null) {
      listener.overflowed();
      boolean isInOrder = oldest.key == Exchange.NO_KEY;
      oldest.lose();
      if (isInOrder) {
        doubt(true);
      }
    }
    exchange.older = newest;
    if (newest == null) {
      oldest = exchange;
    } else {
      newest.newer = exchange;
    }
    newest = exchange;
    openCount++;
    listener.began(exchange);
    return exchange;
  }
}

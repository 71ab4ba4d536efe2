package io.chainstitch.wire.decode;

import org.jspecify.annotations.Nullable;

/** Reads one connection in one protocol. Bad bytes never make it throw: it loses its place. */
public interface Decoder {
  /**
   * Reads as many of the client's bytes as it can. It is called when some have come, and when a
   * {@link Flow#skip} has ended. Over UDP it gets one datagram, and what it leaves is dropped.
   */
  void request(Flow in);

  /** The same for the server's. They never come before the bytes that they acknowledge. */
  void reply(Flow in);

  /**
   * Whether a message starts here, at the start of a packet, in a direction that has lost its
   * place. It reads nothing. {@link Flow#startsTurn} is good evidence where the bytes give little.
   */
  boolean resumes(Flow in);

  /**
   * A direction has lost its place, and the decoder forgets the message that it was in. The {@link
   * Conversation} has already given up the exchanges that can no longer be paired.
   *
   * @param missingBytes how many lie between the flow's position and the next packet, or 0 if the
   *     cause was not a gap
   */
  void lostPlace(Flow in, long missingBytes);

  /** Roughly how much memory it holds, if that can be more than a few hundred bytes. */
  default int heldBytes() {
    return 0;
  }

  /** Why the connection gives no calls, such as "it is compressed", if it knows. */
  default @Nullable String whyUnread() {
    return null;
  }

  /** No packet has come for about a second. It is called again after ten. */
  default void silence() {}

  /**
   * The last chance to end an exchange. Those that stay open then fail, or are left out.
   *
   * @param hasClosed whether an end closed the connection, and it is not just followed no further
   */
  default void close(boolean hasClosed) {}
}

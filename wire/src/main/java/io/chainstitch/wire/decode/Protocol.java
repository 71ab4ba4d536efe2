package io.chainstitch.wire.decode;

/** A protocol that is told by its content, on any port. It holds no state. */
public interface Protocol {
  /** What the bytes at the start of a packet are. */
  enum Match {
    /** A message that only a client of this protocol sends. */
    CLIENT,
    /** A message that only its server sends, such as a greeting. */
    SERVER,
    /** A message of this protocol that does not show who the client is. It is dropped. */
    EITHER,
    /** Too few to tell. They are offered again with the next packet. */
    MORE,
    NO
  }

  /** The {@code protocol} of its calls. */
  String name();

  /**
   * Looks at a connection that nobody has recognized, and reads nothing. It is asked at each packet
   * of either direction, which may lie anywhere in a stream of any protocol, so it must be quick to
   * refuse and hard to fool. It may ask for less where {@link Flow#isOpening} holds. A match that
   * contradicts a known {@link Flow#sender} is ignored.
   *
   * <p>The decoder starts at these bytes. The other direction starts at its opening if that is
   * still to come, and otherwise where {@link Decoder#resumes} says.
   */
  Match recognize(Flow in);

  /** The same for a whole UDP datagram. Those between two ports then go to one decoder. */
  default Match recognizeDatagram(Flow in) {
    return Match.NO;
  }

  Decoder decoder(Conversation conversation);
}

package io.chainstitch.wire.tls;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Opaque;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.decode.Turns;

/**
 * Gives {@link Turns} the records that carry an application's data.
 *
 * <p>TLS 1.3 dresses the end of its handshake, its tickets and its alerts as such data. They are
 * told by their places and their sizes. So is HTTP/2, whose ends do not take turns.
 */
public final class Tls implements Decoder {
  public static final Protocol PROTOCOL =
      new Protocol() {
        @Override
        public String name() {
          return "tls";
        }

        @Override
        public Match recognize(Flow in) {
          if (in.size() <= HEADER_BYTES) {
            return in.u8(0) == HANDSHAKE && in.isOpening() ? Match.MORE : Match.NO;
          } else if (!areRecords(in)) {
            return Match.NO;
          } else if (in.u8(0) == HANDSHAKE && in.u8(HEADER_BYTES) == Hello.OF_CLIENT) {
            return Match.CLIENT;
          } else if (in.u8(0) == HANDSHAKE && in.u8(HEADER_BYTES) == Hello.OF_SERVER) {
            return Match.SERVER;
          }
          return in.u8(0) != DATA
              ? Match.NO
              : in.isLikelyFromClient() ? Match.CLIENT : Match.SERVER;
        }

        @Override
        public Decoder decoder(Conversation conversation) {
          return new Tls(conversation);
        }
      };

  private static final Protocol MULTIPLEXED =
      new Opaque("tls", "it is HTTP/2 in TLS, whose ends do not take turns");

  private static final int HEADER_BYTES = 5;
  private static final int MAX_RECORD_BYTES = 16_384 + 2_048;
  private static final int CHANGE_CIPHER = 20;
  private static final int ALERT = 21;
  private static final int HANDSHAKE = 22;
  private static final int DATA = 23;

  /** What encryption adds to a record. Java pads each with 16 bytes more. */
  private static final int TLS_13_BYTES = 17;

  private static final int TLS_12_BYTES = 24;
  private static final int JAVA_PADDING = 16;
  private static final int ALERT_BYTES = 2;

  // HTTP/2's preface and its smallest frames. No request of HTTP/1 is so short.
  private static final int PREFACE_BYTES = 24;
  private static final int SETTINGS_ACK_BYTES = 9;
  private static final int PING_BYTES = 17;

  /** A certificate and its proof may come before the client's Finished. */
  private static final int MOST_FINISHING_RECORDS = 3;

  /** A server sends its tickets as soon as the handshake is over. */
  private static final long TICKETS_US = 50_000;

  private final Conversation conversation;
  private final Turns turns;
  private boolean mayBeHttp2;
  private boolean sawHello;
  private boolean isTls13;
  private boolean hasServerHello;
  private int hashBytes;
  private int clientOverhead = TLS_13_BYTES;
  private int finishingRecords;
  private boolean hasFinished;
  private long finishedUs;
  private int possibleTicketBytes;
  private boolean hasSentTickets;
  private boolean hasAsked;
  private boolean isClosing;
  private int lastRequestBytes;

  /** The size of the server's record that is being skipped, if it is part of an answer. */
  private int answerBytes;

  private Tls(Conversation conversation) {
    this.conversation = conversation;
    turns = new Turns(conversation, PROTOCOL.name());
  }

  @Override
  public void request(Flow in) {
    while (!in.isSkipping() && hasRecord(in)) {
      int size = in.u16(3);
      if (in.u8(0) == DATA && isRequest(in, size)) {
        turns.request(in, size);
        hasAsked = true;
        lastRequestBytes = size;
      }
      isClosing |= in.u8(0) == ALERT;
      in.skip(HEADER_BYTES + size);
    }
  }

  @Override
  public void reply(Flow in) {
    while (!in.isSkipping()) {
      if (answerBytes > 0) {
        answer(in, answerBytes);
        answerBytes = 0;
      }
      if (!hasRecord(in)) {
        return;
      }
      int size = in.u16(3);
      answerBytes = in.u8(0) == DATA && isAnswer(in, size) ? size : 0;
      in.skip(HEADER_BYTES + size);
    }
  }

  @Override
  public boolean resumes(Flow in) {
    return areRecords(in);
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    answerBytes = in.isFromClient() ? answerBytes : 0;
    hasServerHello = true;
    turns.gap(in.isFromClient());
  }

  @Override
  public String whyUnread() {
    return hasAsked ? turns.whyUnread() : "it is encrypted, and holds no request";
  }

  @Override
  public void silence() {
    if (answerBytes == 0) {
      turns.silence();
    }
  }

  @Override
  public void close(boolean hasClosed) {
    turns.close(answerBytes > 0);
  }

  private static boolean isHeader(Bytes in, int at) {
    return in.u8(at) >= CHANGE_CIPHER
        && in.u8(at) <= DATA
        && in.u8(at + 1) == 3
        && in.u8(at + 2) <= 3
        && in.u16(at + 3) <= MAX_RECORD_BYTES;
  }

  private static boolean areRecords(Bytes in) {
    int at = 0;
    while (at + HEADER_BYTES <= in.size() && isHeader(in, at)) {
      at += HEADER_BYTES + in.u16(at + 3);
    }
    return at > 0 && at + HEADER_BYTES > in.size();
  }

  /** Whether the next record can be skipped. It reads a hello, for which it waits. */
  private boolean hasRecord(Flow in) {
    if (in.size() < HEADER_BYTES || conversation.isHandedOver()) {
      return false;
    } else if (!isHeader(in, 0)) {
      conversation.losePlace(in);
      return false;
    }
    boolean mayBeHello = in.u8(0) == HANDSHAKE && !(in.isFromClient() ? sawHello : hasServerHello);
    if (mayBeHello && in.size() < HEADER_BYTES + in.u16(3) && !in.endsAtGap()) {
      return false;
    }
    if (mayBeHello
        && in.u8(HEADER_BYTES) == (in.isFromClient() ? Hello.OF_CLIENT : Hello.OF_SERVER)) {
      readHello(new Hello(new Bytes().wrap(in, HEADER_BYTES, in.u16(3))), in.isFromClient());
    }
    return true;
  }

  private void readHello(Hello hello, boolean isOfClient) {
    if (isOfClient) {
      sawHello = true;
      turns.serverName(hello.serverName);
      mayBeHttp2 = hello.hasHttp2;
    } else {
      hasServerHello = true;
      isTls13 = hello.isTls13;
      hashBytes = hello.hashBytes;
      // Only TLS 1.3 hides the server's choice.
      mayBeHttp2 &= isTls13;
    }
    if (hello.hasHttp2 && !hello.hasOtherProtocol) {
      giveUp();
    }
  }

  private boolean isRequest(Flow in, int size) {
    if (sawHello && !hasServerHello) {
      // Early data may be refused, and is then sent again.
      return false;
    } else if (isTls13 && !hasFinished && isOfHandshake(in, size)) {
      return false;
    }
    int plainBytes = size - clientOverhead;
    boolean mayBeTls13 = isTls13 || !hasServerHello || !sawHello;
    if (mayBeTls13 && plainBytes == ALERT_BYTES) {
      isClosing = true;
    } else if (mayBeHttp2
        && ((plainBytes <= PREFACE_BYTES && !hasAsked) || isControl(plainBytes))) {
      giveUp();
      return false;
    }
    return !isClosing;
  }

  private static boolean isControl(int plainBytes) {
    return plainBytes == SETTINGS_ACK_BYTES || plainBytes == PING_BYTES;
  }

  /** The client's Finished has the size of a hash, unless it shares a record with a certificate. */
  private boolean isOfHandshake(Flow in, int size) {
    int padding = size - TLS_13_BYTES - 4 - hashBytes;
    boolean isFinished = padding == 0 || padding == JAVA_PADDING;
    hasFinished = isFinished || ++finishingRecords == MOST_FINISHING_RECORDS;
    if (isFinished) {
      clientOverhead += padding;
      turns.abandon();
      hasAsked = false;
    }
    boolean isOfHandshake = isFinished || finishingRecords == 1;
    finishedUs = isOfHandshake ? in.timeUs() : finishedUs;
    return isOfHandshake;
  }

  private boolean isAnswer(Flow in, int size) {
    if (isTls13 && finishedUs == 0) {
      return false;
    }
    hasFinished = true;
    int plainBytes = size - TLS_13_BYTES;
    if (plainBytes == ALERT_BYTES || (isClosing && plainBytes == ALERT_BYTES + JAVA_PADDING)) {
      return false;
    }
    boolean mayBePing = plainBytes == PING_BYTES || size - TLS_12_BYTES == PING_BYTES;
    if (!sawHello && mayBePing && size == lastRequestBytes) {
      giveUp();
      return false;
    }
    if (isTls13 && !hasSentTickets && (in.crosses() || !hasAsked)) {
      // It was sent before the server had a request.
      possibleTicketBytes = size;
      return false;
    }
    return true;
  }

  /** The first record after a request may still be a ticket. Two of one size are. */
  private void answer(Flow in, int size) {
    boolean mayBeTicket = isTls13 && !hasSentTickets && in.readUs() - finishedUs < TICKETS_US;
    if (mayBeTicket && size == possibleTicketBytes) {
      turns.takeBackAnswer();
      hasSentTickets = true;
      return;
    }
    turns.answer(in, size);
    hasSentTickets = !mayBeTicket || possibleTicketBytes > 0;
    if (!hasSentTickets) {
      possibleTicketBytes = size;
      turns.doubtAnswer();
    }
  }

  private void giveUp() {
    turns.abandon();
    conversation.handOver(MULTIPLEXED);
  }
}

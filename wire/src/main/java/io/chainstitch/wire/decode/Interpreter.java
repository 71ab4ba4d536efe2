package io.chainstitch.wire.decode;

import io.chainstitch.wire.decode.Flow.Sender;
import io.chainstitch.wire.decode.Protocol.Match;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the bytes of one connection in order, finds its protocol, and drives that one's decoder.
 * Until it has one, the connection is followed by its {@link Turns}. The two ends are sides 0 and
 * 1.
 */
public final class Interpreter {
  /** A request that has had no answer for this long when the capture ends has failed. */
  private static final long PATIENCE_US = 10_000_000;

  /** After so many packets that nobody knew, only the first of each turn is looked at. */
  private static final int EAGER_PACKETS = 32;

  /** A decoder that has made no call, and finds no message in so many turns, was a mistake. */
  private static final int MOST_MISSED_TURNS = 4;

  private static final int OPENING_BYTES = 512;
  private static final int MAX_UNDECIDED_BYTES = 1 << 16;

  private final List<Protocol> protocols;
  private final Conversation conversation;
  private final Flow[] flows = {new Flow(), new Flow()};
  private @Nullable Protocol protocol;
  private @Nullable Decoder decoder;
  private @Nullable Turns turns;
  private int client;
  private boolean knowsClient;
  private boolean mayTakeTurns = true;
  private int lastSide = -1;
  private long lastUs;
  private int misses;

  /** The client is a guess, until {@link #opened} or the bytes say. */
  public Interpreter(List<Protocol> protocols, Conversation.Listener listener, int likelyClient) {
    this.protocols = protocols;
    conversation = new Conversation(listener);
    client = likelyClient;
  }

  /** The capture shows the client's side opening the connection. */
  public void opened(long timeUs, int sequence) {
    conversation.openedUs = timeUs;
    conversation.openingSequence = sequence;
    setClient(client);
    flows[0].reopen();
    flows[1].reopen();
  }

  /** The server would not let it open. */
  public void refused(long timeUs) {
    conversation.protocol = Turns.TCP;
    conversation.beginAtOpening().status("refused", true).end(timeUs);
  }

  public int client() {
    return client;
  }

  /** Why it has given no calls, as the end of a sentence about its traffic. */
  public String whyUnread() {
    String reason =
        decoder != null ? decoder.whyUnread() : turns != null ? turns.whyUnread() : null;
    if (reason != null) {
      return reason;
    }
    return protocol == null
        ? "it holds no request that can be read"
        : "it is " + protocol.name() + ", but the capture holds no whole call";
  }

  public int heldBytes() {
    return flows[0].heldBytes()
        + flows[1].heldBytes()
        + (decoder == null ? 0 : decoder.heldBytes());
  }

  /** The array is not kept. */
  public void data(int side, Bytes bytes, long timeUs, int sequence, int acknowledged) {
    Flow in = flows[side];
    long quietUs = side == lastSide ? -1 : Math.max(0, timeUs - lastUs);
    in.crosses = flows[1 - side].hasSentPast(acknowledged);
    in.isLikelyFromClient = side == client;
    lastSide = side;
    lastUs = timeUs;
    in.numberNext(sequence);
    in.append(bytes.array, bytes.from, bytes.to, timeUs, acknowledged, quietUs);
    if (decoder != null) {
      offer(in);
    } else if (!recognize(in, quietUs >= 0 || misses++ < EAGER_PACKETS) && mayTakeTurns) {
      if (turns == null) {
        turns = new Turns(conversation, Turns.TCP);
      }
      if (side == client) {
        turns.request(timeUs, sequence, acknowledged, bytes.size(), in.crosses);
      } else {
        turns.answer(timeUs, bytes.size(), in.crosses);
      }
    }
    in.keep();
  }

  /** Bytes that the capture lacks. Their time is 0 unless their packet was only cut. */
  public void gap(int side, long count, long timeUs) {
    Flow in = flows[side];
    if (decoder != null && !in.isLost) {
      in.endsAtGap = true;
      offer(in);
      in.endsAtGap = false;
    }

    lastSide = side;
    long missing = count;
    while (missing > 0 && in.isSkipping()) {
      missing -= in.skipMissing(missing, timeUs);
      offer(in);
    }
    if (missing > 0) {
      if (turns != null) {
        turns.gap(side == client);
      }
      losePlace(in, missing);
    }
    in.keep();
  }

  /** A whole datagram, with numbers to stand for TCP's. */
  public void datagram(int side, Bytes bytes, long timeUs, int hash, int clientPort) {
    Flow in = flows[side];
    in.numberNext(hash);
    in.append(bytes.array, bytes.from, bytes.to, timeUs, clientPort, 0);
    for (int i = 0; decoder == null && i < protocols.size(); i++) {
      Match match = protocols.get(i).recognizeDatagram(in);
      if (match == Match.CLIENT || match == Match.SERVER) {
        setClient(match == Match.CLIENT ? side : 1 - side);
        start(protocols.get(i));
      }
    }
    if (decoder != null) {
      read(decoder, in);
    }
    in.isLost = false;
    in.clear();
    in.keep();
  }

  public void silence() {
    if (decoder != null) {
      decoder.silence();
    } else if (turns != null) {
      turns.silence();
    }
    conversation.confirm();
  }

  /** Settles the open exchanges. Those that fail end at this time. */
  public void close(Ending ending, long timeUs) {
    conversation.ending = ending;
    conversation.endingUs = timeUs;
    boolean hasClosed = ending.hasClosed();
    if (decoder != null) {
      decoder.close(hasClosed);
    } else if (turns != null) {
      turns.close(false);
    }
    for (Exchange open = conversation.oldest(); open != null; open = conversation.oldest()) {
      boolean isGivenUp =
          ending == Ending.UNSEEN && !open.isReplied && timeUs - open.startUs() > PATIENCE_US;
      if (open.mayLackReply || !(hasClosed || isGivenUp)) {
        open.lose();
      } else {
        if (!open.failed()) {
          open.status(open.isReplied ? Exchange.CUT_SHORT : Exchange.NO_REPLY, true);
        }
        open.end(timeUs);
      }
    }
    conversation.confirm();
  }

  private void offer(Flow in) {
    Decoder current = decoder;
    if (current == null || (in.isLost && !resume(current, in)) || in.isSkipping()) {
      return;
    }
    read(current, in);
    if (in.size() > Flow.MAX_UNREAD_BYTES) {
      conversation.listener.overflowed();
      in.isLost = true;
    }
    if (in.isLost) {
      losePlace(in, 0);
    }
    if (conversation.isHandedOver && !in.isSkipping()) {
      handOver(in);
    }
  }

  private static void read(Decoder decoder, Flow in) {
    if (in.isFromClient()) {
      decoder.request(in);
    } else {
      decoder.reply(in);
    }
  }

  /**
   * Drops packets until a message starts. False if none does, or another decoder has taken over.
   */
  private boolean resume(Decoder current, Flow in) {
    for (; !in.isEmpty(); in.skipToNextPacket()) {
      if (current.resumes(in)) {
        in.isLost = false;
        misses = 0;
        return true;
      }
      conversation.doubt(!in.isFromClient());
      if (in.startsTurn() && in.isFromClient() && ++misses >= MOST_MISSED_TURNS) {
        // It may also have changed its protocol in a gap.
        mayTakeTurns = !conversation.hasEndedAny;
        conversation.loseAll();
        decoder = null;
        misses = 0;
        recognize(in, true);
        return false;
      }
    }
    return false;
  }

  private void losePlace(Flow in, long missingBytes) {
    in.clear();
    in.isLost = true;
    in.isFromOpening = false;
    if (decoder != null) {
      conversation.doubt(!in.isFromClient());
      decoder.lostPlace(in, missingBytes);
    }
  }

  private void handOver(Flow in) {
    Flow other = other(in);
    conversation.isHandedOver = false;
    decoder = null;
    mayTakeTurns = true;
    misses = 0;
    in.reopen();
    other.reopen();
    if (conversation.successor != null) {
      start(conversation.successor);
    }
    for (Flow next : new Flow[] {other, in}) {
      if (decoder == null) {
        recognize(next, true);
      } else if (!next.isEmpty()) {
        offer(next);
      }
    }
    other.keep();
  }

  /** Tries each packet that is unread. If one is recognized, its decoder reads on from there. */
  private boolean recognize(Flow in, boolean isWorthTrying) {
    for (boolean tries = isWorthTrying || in.isUndecided; !in.isEmpty(); in.skipToNextPacket()) {
      in.isUndecided = false;
      // A message's start is not spread over very many packets, nor over several turns.
      for (int i = 0; tries && (in.isOpening() || in.isOneStretch()) && i < protocols.size(); i++) {
        Match match = protocols.get(i).recognize(in);
        if (match == Match.CLIENT || match == Match.SERVER) {
          if (!knowsClient || in.isFromClient() == (match == Match.CLIENT)) {
            adopt(protocols.get(i), in, match == Match.CLIENT);
            return true;
          }
        } else if (match == Match.EITHER) {
          protocol = protocols.get(i);
          forgetTurns();
        }
        in.isUndecided |= match == Match.MORE;
      }
      // A connection's first message may come in pieces.
      in.isUndecided |= in.isOpening() && in.isOneStretch() && in.size() < OPENING_BYTES;
      if (in.isUndecided && in.size() < MAX_UNDECIDED_BYTES) {
        return false;
      }
    }
    in.isUndecided = false;
    return false;
  }

  private void adopt(Protocol found, Flow in, boolean isFromClient) {
    Flow other = other(in);
    forgetTurns();
    setClient((in == flows[0]) == isFromClient ? 0 : 1);
    start(found);
    in.isLost = false;
    other.isLost = !other.isOpening();
    if (!flows[client].isOpening()) {
      conversation.doubt(false);
    }
    if (!other.isEmpty()) {
      offer(other);
      other.keep();
    }
    offer(in);
  }

  private void forgetTurns() {
    if (turns != null) {
      turns.abandon();
    }
    turns = null;
    mayTakeTurns = false;
  }

  private void start(Protocol next) {
    protocol = next;
    conversation.protocol = next.name();
    decoder = next.decoder(conversation);
    misses = 0;
  }

  private void setClient(int side) {
    client = side;
    knowsClient = true;
    flows[side].sender = Sender.CLIENT;
    flows[1 - side].sender = Sender.SERVER;
  }

  private Flow other(Flow in) {
    return flows[in == flows[0] ? 1 : 0];
  }
}

package io.chainstitch.wire.transport;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Ending;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Interpreter;
import io.chainstitch.wire.packet.Packet;
import io.chainstitch.wire.transport.Counts.Count;
import io.chainstitch.wire.transport.Servers.Server;
import org.jspecify.annotations.Nullable;

/** The packets between two ports: how they open and close. Side 0 sent the first that was seen. */
final class Connection implements Reassembly.Receiver, Conversation.Listener {
  private static final int UNKNOWN = -1;
  private static final long SILENCE_US = 1_000_000;
  private static final long LONG_SILENCE_US = 10_000_000;

  /** A closed connection is remembered so long, since its last packets may come again. */
  private static final long CLOSED_US = 5_000_000;

  /** Resolvers give up on a datagram after this time. */
  private static final long DATAGRAMS_US = 5_000_000;

  private static final long HALF_OPEN_US = 60_000_000;
  private static final long IDLE_US = 3_600_000_000L;

  /** A datagram that comes again within this time was captured twice. */
  private static final long DOUBLED_US = 10_000;

  /** What an open exchange is taken to hold, with its values. */
  private static final int EXCHANGE_BYTES = 640;

  final int hash;
  @Nullable Connection nextInBucket;
  @Nullable Connection older;
  @Nullable Connection newer;
  long lastUs;
  int countedBytes;

  private final Connections all;
  private final long high0;
  private final long low0;
  private final long high1;
  private final long low1;
  private final int port0;
  private final int port1;
  private final boolean isTcp;
  private final Reassembly reassembly = new Reassembly(this);
  private @Nullable Interpreter interpreter;
  private @Nullable Ends ends;
  private @Nullable Server server;
  private int serversClient;
  private int firstSpeaker;
  private int opener = UNKNOWN;
  private int openingSequence;
  private long openedUs;
  private boolean isAccepted;
  private int sidesSeen;
  private int sidesFinished;
  private long clientLeftUs;
  private boolean isClosed;
  private boolean isWaiting;
  private int silences;
  private int openExchanges;
  private long unreportedBytes;
  private int lastDatagram;

  Connection(Connections all, Packet packet, int hash) {
    this.all = all;
    this.hash = hash;
    high0 = packet.srcHigh;
    low0 = packet.srcLow;
    port0 = packet.srcPort;
    high1 = packet.dstHigh;
    low1 = packet.dstLow;
    port1 = packet.dstPort;
    isTcp = packet.protocol == Packet.TCP;
    lastUs = packet.timeUs;
  }

  static long hash(long high, long low, int port) {
    long mixed = ((high * 0x9E3779B97F4A7C15L + low) * 0xC2B2AE3D27D4EB4FL + port);
    mixed = (mixed ^ mixed >>> 29) * 0xBF58476D1CE4E5B9L;
    return mixed ^ mixed >>> 32;
  }

  /** The side that sent it, or -1 if it is another connection's. */
  int sideOf(Packet p) {
    if (isTcp != (p.protocol == Packet.TCP)) {
      return UNKNOWN;
    } else if (p.srcPort == port0 && p.dstPort == port1 && p.srcLow == low0 && p.dstLow == low1) {
      return p.srcHigh == high0 && p.dstHigh == high1 ? 0 : UNKNOWN;
    }
    boolean isBack = p.srcPort == port1 && p.dstPort == port0 && p.srcLow == low1;
    return isBack && p.dstLow == low0 && p.srcHigh == high1 && p.dstHigh == high0 ? 1 : UNKNOWN;
  }

  /** Whether the packet belongs to a later connection on the same ports. */
  boolean isSucceededBy(int side, Packet packet) {
    if (!isTcp) {
      return false;
    } else if (packet.has(Packet.SYN)) {
      int clients = packet.has(Packet.ACK) ? packet.acknowledged - 1 : packet.sequence;
      // The answer to a SYN that carried data acknowledges that too.
      boolean isSame =
          packet.has(Packet.ACK)
              ? reassembly.isNear(1 - side, clients)
              : clients == openingSequence;
      return opener == UNKNOWN ? reassembly.hasStarted(side) || isClosed : !isSame;
    }
    return !packet.payload.isEmpty() && !reassembly.isNear(side, packet.sequence);
  }

  void read(int side, Packet packet) {
    if (packet.timeUs - lastUs > SILENCE_US) {
      passTime(packet.timeUs);
    }
    silences = 0;
    sidesSeen |= 1 << side;
    if (!isTcp) {
      readDatagram(side, packet);
    } else if (packet.has(Packet.RST)) {
      reset(side, packet);
    } else if (!isClosed) {
      if (packet.has(Packet.SYN)) {
        open(side, packet);
      }
      isAccepted |= packet.has(Packet.ACK);
      firstSpeaker = interpreter == null && !packet.payload.isEmpty() ? side : firstSpeaker;
      isWaiting = reassembly.read(side, packet);
    }
    lastUs = packet.timeUs;
  }

  /** ICMP says that this packet was not let in. */
  void refuse(int side, int sequence, long timeUs) {
    if (side == opener && sequence == openingSequence && !isAccepted && !isClosed) {
      interpreter().refused(timeUs);
      release();
    }
  }

  /** Gives up on missing bytes, and tells the decoder of a silence. False if neither was due. */
  boolean passTime(long nowUs) {
    long quietUs = nowUs - lastUs;
    int due = quietUs > LONG_SILENCE_US ? 2 : quietUs > SILENCE_US ? 1 : 0;
    if (!isWaiting && (silences >= due || interpreter == null)) {
      return false;
    }
    isWaiting = reassembly.advance(nowUs);
    for (; silences < due && interpreter != null; silences++) {
      interpreter.silence();
    }
    return true;
  }

  boolean hasExpired(long nowUs) {
    long quietUs = Math.abs(nowUs - lastUs);
    boolean isHalfOpen = sidesFinished != 0 || (interpreter == null && !isAccepted);
    return quietUs
        > (isClosed ? CLOSED_US : !isTcp ? DATAGRAMS_US : isHalfOpen ? HALF_OPEN_US : IDLE_US);
  }

  boolean isClosed() {
    return isClosed;
  }

  int heldBytes() {
    return reassembly.heldBytes()
        + (interpreter == null ? 0 : interpreter.heldBytes() + openExchanges * EXCHANGE_BYTES);
  }

  /** It is followed no further, though it may be open. */
  void leave(long nowUs) {
    reassembly.flush();
    if (clientLeftUs != 0) {
      settle(Ending.CLIENT_CLOSED, clientLeftUs);
    } else if (!isTcp && nowUs - lastUs > DATAGRAMS_US) {
      settle(Ending.CLIENT_CLOSED, lastUs + DATAGRAMS_US);
    } else {
      settle(all.hasDroppedSince(lastUs) ? Ending.INCOMPLETE : Ending.UNSEEN, nowUs);
    }
    release();
  }

  /** Counts its open requests as left out, without a word to its decoder. */
  void abandon() {
    for (; openExchanges > 0; openExchanges--) {
      all.counts.add(Count.REQUESTS_LEFT_OUT);
    }
    interpreter = null;
    isClosed = true;
  }

  void reportUnread() {
    if (interpreter != null && unreportedBytes > 0 && !server().hasCalls) {
      String why =
          sidesSeen == 3 ? interpreter.whyUnread() : "the capture holds only one direction of it";
      server().unread(unreportedBytes, why);
    }
    unreportedBytes = 0;
  }

  @Override
  public void data(int side, Bytes bytes, long timeUs, int sequence, int acknowledged) {
    if (!isClosed) {
      unreportedBytes += bytes.size();
      interpreter().data(side, bytes, timeUs, sequence, acknowledged);
    }
  }

  @Override
  public void gap(int side, long count, long timeUs) {
    if (!isClosed) {
      if (timeUs == 0) {
        all.dropped(lastUs);
      }
      interpreter().gap(side, count, timeUs);
    }
  }

  /** A client that has closed its half may still be listening. */
  @Override
  public void finished(int side, long timeUs) {
    sidesFinished |= 1 << side;
    if (side == client() && sidesFinished != 3) {
      clientLeftUs = timeUs;
    } else if (clientLeftUs != 0) {
      settle(Ending.CLIENT_CLOSED, clientLeftUs);
    } else {
      settle(Ending.SERVER_CLOSED, timeUs);
    }
    if (sidesFinished == 3) {
      release();
    }
  }

  @Override
  public void began(Exchange exchange) {
    openExchanges++;
  }

  @Override
  public void ended(Exchange exchange) {
    openExchanges--;
    Server callee = server();
    callee.hasCalls = true;
    if (ends == null) {
      boolean isFirst = client() == 0;
      long name = hash(high0, low0, port0) + hash(high1, low1, port1) + openingSequence;
      ends =
          new Ends(
              isFirst
                  ? all.servers.clientAddress(high0, low0)
                  : all.servers.clientAddress(high1, low1),
              isFirst ? port0 : port1,
              callee.address(),
              isFirst ? port1 : port0,
              Long.toString(name & (1L << 50) - 1, 32));
    }
    all.ended(exchange, ends);
  }

  @Override
  public void lost(Exchange exchange) {
    openExchanges--;
    all.counts.add(Count.REQUESTS_LEFT_OUT);
  }

  @Override
  public void discarded(Exchange exchange) {
    openExchanges--;
  }

  @Override
  public void overflowed() {
    all.counts.add(Count.OVERFLOWS);
  }

  @Override
  public boolean hasServedCalls() {
    return server().hasCalls;
  }

  @Override
  public boolean wantsValues() {
    return all.wantsValues;
  }

  private void open(int side, Packet packet) {
    boolean isAnswer = packet.has(Packet.ACK);
    if (opener == UNKNOWN) {
      opener = isAnswer ? 1 - side : side;
      openingSequence = isAnswer ? packet.acknowledged - 1 : packet.sequence;
      openedUs = packet.timeUs;
      reassembly.start(opener, openingSequence + 1);
    }
    if (isAnswer && side != opener && (interpreter == null || !reassembly.hasStarted(side))) {
      reassembly.start(side, packet.sequence + 1);
    }
  }

  private void reset(int side, Packet packet) {
    if (interpreter == null && side != opener) {
      refuse(1 - side, openingSequence, packet.timeUs);
    }
    if (!isClosed && reassembly.isNear(side, packet.sequence)) {
      reassembly.reset(side, packet);
      if (clientLeftUs != 0 || side == client()) {
        settle(Ending.CLIENT_CLOSED, clientLeftUs != 0 ? clientLeftUs : packet.timeUs);
      } else {
        settle(Ending.SERVER_RESET, packet.timeUs);
      }
      release();
    }
  }

  private void readDatagram(int side, Packet packet) {
    Bytes bytes = packet.payload;
    int content = 0;
    for (int at = 0; at < Math.min(bytes.size(), 128); at++) {
      content = (content ^ bytes.u8(at)) * 0x01000193;
    }
    if (content != lastDatagram || packet.timeUs - lastUs > DOUBLED_US) {
      unreportedBytes += bytes.size();
      interpreter().datagram(side, bytes, packet.timeUs, content, side == 0 ? port0 : port1);
    }
    lastDatagram = content;
  }

  private void settle(Ending ending, long timeUs) {
    if (interpreter != null) {
      boolean isOneWay = isTcp && sidesSeen == 1 << client();
      interpreter.close(isOneWay ? Ending.INCOMPLETE : ending, timeUs);
    }
  }

  private void release() {
    reportUnread();
    interpreter = null;
    isClosed = true;
  }

  private Interpreter interpreter() {
    if (interpreter == null) {
      interpreter = new Interpreter(all.protocols, this, client());
      if (opener != UNKNOWN) {
        interpreter.opened(openedUs, openingSequence);
      }
    }
    return interpreter;
  }

  /**
   * Until the bytes show it, the client is the end that opened, has a client's port, or spoke
   * first.
   */
  private int client() {
    if (interpreter != null) {
      return interpreter.client();
    } else if (opener != UNKNOWN) {
      return opener;
    } else if (all.servers.hasCalls(high0, low0, port0)) {
      return 1;
    }
    if (all.servers.hasCalls(high1, low1, port1)) {
      return 0;
    }
    int difference = rank(port0) - rank(port1);
    return difference == 0 ? firstSpeaker : difference > 0 ? 0 : 1;
  }

  /** Ports are reserved for servers, or handed out to clients, or used by both. */
  private static int rank(int port) {
    return port < 1_024 ? 0 : port < 32_768 ? 1 : 2;
  }

  private Server server() {
    int client = client();
    if (server == null || client != serversClient) {
      server =
          client == 0 ? all.servers.at(high1, low1, port1) : all.servers.at(high0, low0, port0);
      serversClient = client;
      ends = null;
    }
    return server;
  }
}

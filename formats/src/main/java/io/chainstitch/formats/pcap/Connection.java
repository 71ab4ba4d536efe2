package io.chainstitch.formats.pcap;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One TCP connection: which end is the client, what they speak, and which bytes are missing. */
final class Connection {
  /** A request that has had no answer for this long when the capture ends has failed. */
  private static final long PATIENCE_US = 10_000_000;

  private static final int MAX_UNFINISHED = 64;

  private final Dialog.Listener listener;
  private final End first;
  private final End second;

  /** The times of the client's packets that belong to no whole message yet, by frame. */
  private final Map<Long, Long> unfinished = new HashMap<>();

  private End client;
  private boolean sawOpening;
  private @Nullable Dialog dialog;
  private long clientLeftUs;
  private boolean endsInGap;
  long lastUs;

  Connection(Dissection packet, Dialog.Listener listener) {
    this.listener = listener;
    first = new End(packet.source(), packet.number(TsharkField.SRC_PORT));
    second = new End(packet.destination(), packet.number(TsharkField.DST_PORT));
    sawOpening = packet.is(Dissection.SYN);
    // Until a request shows it, the client is the end that opened, or has the higher port.
    boolean isFirst = sawOpening ? !packet.is(Dissection.ACK) : first.port > second.port;
    client = isFirst ? first : second;
  }

  /** False once nothing more can come of it. */
  boolean read(Dissection packet) {
    boolean isFromFirst =
        packet.number(TsharkField.SRC_PORT) == first.port && packet.source().equals(first.address);
    End sender = isFromFirst ? first : second;
    lastUs = packet.timeUs;
    boolean hasGap = sender.lacksBytesBefore(packet.number(TsharkField.SEQUENCE));
    if (packet.is(Dissection.ACK)) {
      hasGap |= other(sender).lacksBytesBefore(packet.number(TsharkField.ACKNOWLEDGED));
    }
    if (hasGap) {
      gap();
    }
    // tshark finishes a message at a packet that fills a gap, or at a FIN, which bring no news.
    if (sender.advance(packet) || completesMessage(packet)) {
      endsInGap = false;
      readData(packet, sender);
    }
    if (packet.isCut()) {
      gap();
    }
    if (packet.is(Dissection.RST) || (packet.is(Dissection.FIN) && sender != client)) {
      close(packet.timeUs, true);
      return false;
    }
    // A client that has closed its half may still be listening.
    if (packet.is(Dissection.FIN) && clientLeftUs == 0) {
      clientLeftUs = packet.timeUs;
    }
    return true;
  }

  boolean isUnderstood() {
    return dialog != null;
  }

  boolean sawOpening() {
    return sawOpening;
  }

  long serverPort() {
    return other(client).port;
  }

  void silence() {
    if (dialog != null) {
      dialog.silence();
    }
  }

  /** Settles the open requests, when the connection has closed or the capture ends. */
  void close(long timeUs, boolean hasClosed) {
    if (dialog == null) {
      return;
    }
    dialog.silence();
    for (Exchange exchange : dialog.takeAll()) {
      boolean isUnanswered = exchange.repliedUs == 0;
      boolean isGivenUp =
          clientLeftUs != 0 || (isUnanswered && timeUs - exchange.startUs > PATIENCE_US);
      // A capture of one direction holds no reply to anything.
      if (endsInGap || !other(client).wasSeen || !(hasClosed || isGivenUp)) {
        listener.lost(exchange);
      } else {
        if (!exchange.failed) {
          exchange.setStatus(isUnanswered ? Exchange.NO_REPLY : "cut short", true);
        }
        listener.ended(exchange, clientLeftUs != 0 ? clientLeftUs : timeUs);
      }
    }
  }

  private void gap() {
    endsInGap = true;
    if (dialog != null) {
      dialog.gap();
    }
  }

  private void readData(Dissection packet, End sender) {
    if (dialog == null) {
      dialog = dialogStartedBy(packet, sender);
      // Both ends send frames of HTTP/2 before any request.
      client = dialog == null || dialog instanceof Http2 ? client : sender;
    } else if (dialog instanceof Http1 && packet.has(TsharkField.HTTP2_TYPE)) {
      Http2 upgraded = new Http2(listener);
      upgraded.continueFrom(dialog);
      dialog = upgraded;
    }
    if (dialog instanceof Http2 && packet.all(TsharkField.HTTP2_NAME).contains(":status")) {
      client = other(sender);
    } else if (dialog instanceof Http2
        && !sawOpening
        && packet.all(TsharkField.HTTP2_NAME).contains(":method")) {
      client = sender;
    }
    long beganUs = sender == client ? began(packet) : packet.timeUs;
    if (dialog != null && sender == client) {
      dialog.request(packet, beganUs);
    } else if (dialog != null) {
      dialog.reply(packet);
    }
  }

  private @Nullable Dialog dialogStartedBy(Dissection packet, End sender) {
    if (packet.has(TsharkField.HTTP2_TYPE)) {
      return new Http2(listener);
    } else if (packet.has(TsharkField.HTTP_METHOD)) {
      return new Http1(listener);
    } else if (Mongo.startsWithRequest(packet)) {
      return new Mongo(listener);
    } else if (Cassandra.startsWithStatement(packet)) {
      return new Cassandra(listener);
    } else if (Postgres.isStatement(packet)) {
      return new Postgres(listener);
    } else if (sender != client) {
      // A reply of Redis or MySQL can look like a request.
      return null;
    } else if (Mysql.isStatement(packet)) {
      return new Mysql(listener);
    }
    return Redis.startsWithCommand(packet) ? new Redis(listener) : null;
  }

  /** The time of the first packet of the message that this one completes. */
  private long began(Dissection packet) {
    List<String> segments = packet.all(TsharkField.SEGMENTS);
    long beganUs = packet.timeUs;
    for (String frame : segments) {
      beganUs = Math.min(beganUs, unfinished.getOrDefault(Dissection.parse(frame), beganUs));
    }
    if (completesMessage(packet)) {
      unfinished.clear();
    }
    if (unfinished.size() < MAX_UNFINISHED) {
      unfinished.put(packet.number(TsharkField.FRAME), packet.timeUs);
    }
    return beganUs;
  }

  private static boolean completesMessage(Dissection packet) {
    return packet.has(TsharkField.HTTP_METHOD)
        || packet.has(TsharkField.HTTP_STATUS)
        || packet.has(TsharkField.HTTP2_TYPE);
  }

  private End other(End end) {
    return end == first ? second : first;
  }

  /** Sequence numbers wrap, so they are compared by their difference as an int. */
  private static final class End {
    final String address;
    final long port;
    boolean wasSeen;
    private long next;

    End(String address, long port) {
      this.address = address;
      this.port = port;
    }

    boolean lacksBytesBefore(long sequence) {
      boolean lacks = wasSeen && (int) (sequence - next) > 0;
      next = lacks ? sequence : next;
      return lacks;
    }

    /** Whether the packet has new data. A capture on a bridge or a slow link holds repeats. */
    boolean advance(Dissection packet) {
      long sequence = packet.number(TsharkField.SEQUENCE);
      long end = sequence + packet.length + (packet.is(Dissection.SYN | Dissection.FIN) ? 1 : 0);
      boolean isNew = !wasSeen || (int) (end - next) > 0;
      next = isNew ? end : next;
      wasSeen = true;
      return isNew && packet.length > 0;
    }
  }
}

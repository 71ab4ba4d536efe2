package io.chainstitch.wire;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.collect.ImmutableList;
import io.chainstitch.call.Ip;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Opaque;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.http.Http1;
import io.chainstitch.wire.http.Http2;
import io.chainstitch.wire.http.ProxyHeader;
import io.chainstitch.wire.packet.Packet;
import io.chainstitch.wire.packet.Packets;
import io.chainstitch.wire.tls.Tls;
import io.chainstitch.wire.transport.Connections;
import io.chainstitch.wire.transport.Counts;
import io.chainstitch.wire.transport.Counts.Count;
import io.chainstitch.wire.transport.Ends;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads one capture, from a file or as an endless stream. Each call comes out as it ends. */
public final class CaptureReader {

  /** tcpdump takes packets from the kernel once a second, unless it is told to hurry. */
  private static final long DELIVERY_MS = 1_000;

  /** A capture whose packets are no older than this is live, and has no end to wait for. */
  private static final long LIVE_MS = 5_000;

  private static final long LOOPBACK_WAIT_US = 3_000_000;
  private static final long NOTES_US = 30_000_000;

  /** It is called on the thread that called {@link #read}. */
  public interface Listener {
    /** The packet is the one that was being read when it ended, from 1. */
    void call(Exchange exchange, Ends ends, long packet);

    /** Names a server whose traffic gave no calls, with its bytes and the reason. */
    void unread(String message);

    /** Something else that the user should know about the capture. */
    void note(String message);

    /** The capture ends in the middle of this packet, or is damaged from it on. */
    void broken(long packet, String reason);

    /** False saves looking for the values in requests and replies. It is asked once. */
    default boolean wantsValues() {
      return true;
    }
  }

  private final Listener listener;
  private final Worker worker = new Worker();
  private final Loopback loopback;
  private final Connections connections;
  private final Set<Count> noted = EnumSet.noneOf(Count.class);
  private volatile Counts published = new Counts();
  private long lastPacket;
  private long firstUs;
  private long lastUs;
  private long notedUs;

  /** The address stands for 127.0.0.1 and ::1, unless the capture shows the machine's own. */
  public CaptureReader(@Nullable Ip localAddress, Listener listener) {
    this.listener = listener;
    loopback = new Loopback(localAddress, this::give);
    ImmutableList<Protocol> protocols =
        ImmutableList.<Protocol>builder()
            .add(Http1.PROTOCOL, Http2.PROTOCOL, Tls.PROTOCOL, ProxyHeader.PROTOCOL, Opaque.SSH)
            .addAll(Protocols.all())
            .build();
    connections = new Connections(protocols, listener.wantsValues(), loopback);
  }

  /** Reads to the end. It can be called once. */
  public void read(InputStream in) throws IOException {
    worker.run(in, this::decode, this::idle);
  }

  /** Any thread may ask. While it reads, they are up to a second of the capture old. */
  public Counts counts() {
    return published;
  }

  private void decode(InputStream in) throws IOException {
    Packets source = new Packets(in);
    try {
      readAll(source);
    } catch (EOFException | Packets.DamagedException e) {
      String reason = e.getMessage() != null ? e.getMessage() : "the capture is cut short";
      worker.post(() -> listener.broken(source.frames() + 1, reason));
    }
    connections.finish(lastUs);
    loopback.release();
    noted.clear();
    giveNotes();
    publish();
    long unknown = source.framesOfUnknownLinks();
    if (unknown > 0) {
      worker.post(() -> listener.note("packets left out for their unknown link type: " + unknown));
    }
  }

  private void give(Exchange exchange, Ends ends) {
    long packet = lastPacket;
    worker.post(() -> listener.call(exchange, ends, packet));
  }

  private void publish() {
    published = connections.counts().copy();
  }

  private void readAll(Packets source) throws IOException {
    for (Packet packet = source.next(); packet != null; packet = source.next()) {
      lastUs = packet.timeUs;
      lastPacket = source.frames();
      if (firstUs == 0) {
        firstUs = lastUs;
        notedUs = lastUs;
      }
      loopback.see(packet);
      if (connections.read(packet)) {
        publish();
        if (Math.abs(System.currentTimeMillis() - lastUs / 1_000) < LIVE_MS) {
          keepUp(lastUs);
        }
      }
    }
  }

  private void idle(long waitedMs) {
    if (waitedMs > DELIVERY_MS && firstUs != 0) {
      long nowUs = lastUs + MILLISECONDS.toMicros(waitedMs - DELIVERY_MS);
      connections.sweep(nowUs);
      keepUp(nowUs);
    }
    publish();
  }

  /** Does for a live capture what the end does for a file. */
  private void keepUp(long nowUs) {
    if (nowUs - firstUs > LOOPBACK_WAIT_US) {
      loopback.release();
    }
    if (nowUs - notedUs > NOTES_US) {
      notedUs = nowUs;
      giveNotes();
    }
  }

  private void giveNotes() {
    connections.takeUnread().forEach(line -> worker.post(() -> listener.unread(line)));
    note(
        Count.REQUESTS_LEFT_OUT, "requests left out because the capture does not hold their reply");
    note(Count.CUT_PACKETS, "capture with -s 0, or calls are missing; packets that were cut");
    note(
        Count.CONNECTIONS_FORGOTTEN,
        ("connections forgotten, past the limit of " + Connections.MAX_CONNECTIONS + " or of ")
            + ((Connections.MAX_HELD_BYTES >> 20) + " MB for what they hold"));
    note(Count.OVERFLOWS, "messages skipped because they were too long, or too many were open");
    note(Count.FAULTS, "please report " + connections.firstFault() + "; connections that it cost");
  }

  private void note(Count count, String what) {
    long number = connections.counts().get(count);
    if (number > 0 && noted.add(count)) {
      worker.post(() -> listener.note(what + ": " + number));
    }
  }
}

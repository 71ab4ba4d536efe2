package io.chainstitch.wire.packet;

import io.chainstitch.wire.packet.Packet.Content;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** The IP packets of a capture, each whole and taken out of its tunnels. */
public final class Packets {
  private static final int MAX_TUNNELS = 8;

  /** The packets before the damage have been given. */
  public static final class DamagedException extends IOException {
    private static final long serialVersionUID = 1L;

    DamagedException(String message) {
      super(message);
    }
  }

  private final CaptureFile file;
  private final Fragments fragments = new Fragments();
  private final Packet packet = new Packet();
  private final boolean joins;
  private long ofUnknownLinks;
  private int unknownLink;

  public Packets(InputStream in) {
    this(in, true);
  }

  private Packets(InputStream in, boolean joins) {
    file = new CaptureFile(in);
    this.joins = joins;
  }

  /** It joins no fragments, and gives the first of each packet as if the rest were cut off. */
  public static Packets withFirstFragments(InputStream in) {
    return new Packets(in, false);
  }

  /** Whether a capture starts with these four bytes. */
  public static boolean isMagic(int first) {
    return CaptureFile.isMagic(first);
  }

  /**
   * The same object each time, or null at the end.
   *
   * @throws EOFException if the capture ends inside a packet
   */
  public @Nullable Packet next() throws IOException {
    while (file.next()) {
      packet.timeUs = file.timeUs;
      Content content = packet.read(file.linkType, file.buffer, file.from, file.to);
      if (content == Content.UNKNOWN_LINK) {
        ofUnknownLinks++;
        unknownLink = file.linkType;
      }
      for (int depth = 0; content == Content.IP && depth < MAX_TUNNELS; depth++) {
        if (packet.isFragment()
            && (joins ? !fragments.complete(packet) : packet.fragmentOffset > 0)) {
          break;
        } else if (!packet.isTunnel()) {
          return packet;
        }
        content = packet.enter();
        // The way was the outer packet's.
        packet.way = Packet.Way.UNKNOWN;
      }
    }
    if (ofUnknownLinks > 0 && ofUnknownLinks == file.frames) {
      throw new IOException(
          "its link type, "
              + unknownLink
              + ", is not Ethernet, Linux's own, loopback, NFLOG or IP");
    }
    return null;
  }

  /** The frames read so far, of any kind. It is the number by which Wireshark knows the last. */
  public long frames() {
    return file.frames;
  }

  public long framesOfUnknownLinks() {
    return ofUnknownLinks;
  }
}

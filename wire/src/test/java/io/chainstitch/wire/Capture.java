package io.chainstitch.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.primitives.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.zip.GZIPInputStream;

/** A pcap file, to be spoiled packet by packet. It shares no code with the reader. */
public record Capture(int linkType, List<Frame> frames) {
  public static final int ETHERNET = 1;

  private static final int ETHERNET_BYTES = 14;
  private static final int SYN_OR_RST = 0x06;

  /** A frame's bytes, which are those of Ethernet for the methods that look into TCP. */
  public record Frame(long timeUs, byte[] bytes) {
    private boolean isTcp() {
      return bytes.length >= 54 && bytes[12] == 8 && bytes[13] == 0 && bytes[23] == 6;
    }

    private int tcpAt() {
      return ETHERNET_BYTES + 4 * (bytes[ETHERNET_BYTES] & 0xF);
    }

    private int dataAt() {
      return tcpAt() + 4 * (bytes[tcpAt() + 12] >> 4 & 0xF);
    }

    private int sequence() {
      return ByteBuffer.wrap(bytes).getInt(tcpAt() + 4);
    }

    private boolean opensOrResets() {
      return !isTcp() || (bytes[tcpAt() + 13] & SYN_OR_RST) != 0;
    }

    /** The payload of TCP in IPv4, or nothing. */
    public byte[] data() {
      int end = isTcp() ? ETHERNET_BYTES + ByteBuffer.wrap(bytes).getChar(16) : 0;
      return isTcp() ? Arrays.copyOfRange(bytes, dataAt(), end) : new byte[0];
    }

    private Frame with(byte[] data, int offset, boolean keepsFin) {
      byte[] made = Bytes.concat(Arrays.copyOf(bytes, dataAt()), data);
      ByteBuffer.wrap(made)
          .putChar(16, (char) (made.length - ETHERNET_BYTES))
          .putInt(tcpAt() + 4, sequence() + offset);
      made[tcpAt() + 13] &= (byte) (keepsFin ? 0xFF : 0xFE);
      return new Frame(timeUs, made);
    }

    private boolean isFollowedBy(Frame next) {
      return next.data().length > 0
          && Arrays.equals(bytes, 26, tcpAt() + 4, next.bytes, 26, next.tcpAt() + 4)
          && sequence() + data().length == next.sequence();
    }
  }

  /** One of the real captures that record.sh made. */
  public static Capture named(String name) {
    return unpack(Objects.requireNonNull(Capture.class.getResourceAsStream(name + ".pcap.gz")));
  }

  public static Capture unpack(InputStream gzipped) {
    try (InputStream in = new GZIPInputStream(gzipped)) {
      return of(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** As tcpdump writes it on a little-endian machine. */
  public static Capture of(byte[] file) {
    ByteBuffer in = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).position(24);
    List<Frame> frames = new ArrayList<>();
    while (in.hasRemaining()) {
      long timeUs = in.getInt() * 1_000_000L + in.getInt();
      byte[] bytes = new byte[in.getInt()];
      in.getInt();
      in.get(bytes);
      frames.add(new Frame(timeUs, bytes));
    }
    return new Capture(in.getInt(20), frames);
  }

  public byte[] bytes() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    write(out, 0xA1B2C3D4, 0x00040002, 0, 0, 1 << 18, linkType);
    for (Frame frame : frames) {
      int length = frame.bytes.length;
      write(
          out, (int) (frame.timeUs / 1_000_000), (int) (frame.timeUs % 1_000_000), length, length);
      out.writeBytes(frame.bytes);
    }
    return out.toByteArray();
  }

  /** The index of the first frame that holds this text, with a char for each byte. */
  public int indexOf(String text) {
    for (int index = 0; index < frames.size(); index++) {
      if (Bytes.indexOf(frames.get(index).bytes, text.getBytes(ISO_8859_1)) >= 0) {
        return index;
      }
    }
    throw new AssertionError("no packet holds " + text);
  }

  public long timeOf(String text) {
    return frames.get(indexOf(text)).timeUs;
  }

  public Capture part(int from, int to) {
    return new Capture(linkType, new ArrayList<>(frames.subList(from, to)));
  }

  /** As if it had been started so many frames later. */
  public Capture from(int index) {
    return part(index, frames.size());
  }

  public Capture without(int index) {
    Capture rest = from(0);
    rest.frames.remove(index);
    return rest;
  }

  public Capture without(String text) {
    return without(indexOf(text));
  }

  public Capture map(int newLinkType, UnaryOperator<byte[]> change) {
    return new Capture(
        newLinkType,
        frames.stream().map(frame -> new Frame(frame.timeUs, change.apply(frame.bytes))).toList());
  }

  /** As a capture on all the interfaces of a bridge has it. */
  public Capture doubled() {
    return new Capture(
        linkType, frames.stream().flatMap(frame -> List.of(frame, frame).stream()).toList());
  }

  /** As tcpdump -s writes it. */
  public Capture snapped(int length) {
    return map(linkType, bytes -> Arrays.copyOf(bytes, Math.min(bytes.length, length)));
  }

  /** With a third of the packets split anywhere. The parts keep their packet's time. */
  public Capture cut(Random random) {
    List<Frame> parts = new ArrayList<>();
    for (Frame frame : frames) {
      Frame rest = frame;
      while (rest.data().length > 1 && random.nextInt(3) == 0) {
        byte[] data = rest.data();
        int at = 1 + random.nextInt(Math.min(data.length - 1, random.nextBoolean() ? 12 : 9_999));
        parts.add(rest.with(Arrays.copyOf(data, at), 0, false));
        rest = rest.with(Arrays.copyOfRange(data, at, data.length), at, true);
      }
      parts.add(rest);
    }
    return new Capture(linkType, parts);
  }

  /** With packets sent again a little later, some with the bytes that came before them. */
  public Capture resent(Random random) {
    List<Frame> all = new ArrayList<>();
    for (int index = 0; index < frames.size(); index++) {
      Frame frame = frames.get(index);
      Frame earlier = frames.get(Math.max(0, index - random.nextInt(4)));
      byte[] data = earlier.data();
      if (data.length > 0
          && earlier.isFollowedBy(frame)
          && data.length + frame.bytes.length < 65_000) {
        all.add(frame.with(Bytes.concat(data, frame.data()), -data.length, true));
      }
      all.add(frame);
      if (data.length > 0 && random.nextInt(3) == 0) {
        all.add(new Frame(frame.timeUs, earlier.bytes));
      }
    }
    return new Capture(linkType, all);
  }

  /** With neighbours swapped that came within 20 ms. Each keeps its time. */
  public Capture reordered(Random random) {
    List<Frame> all = new ArrayList<>(frames);
    for (int index = 1; index < all.size(); index++) {
      Frame first = all.get(index - 1);
      Frame second = all.get(index);
      boolean maySwap = !first.opensOrResets() && !second.opensOrResets();
      if (maySwap && second.timeUs - first.timeUs < 20_000 && random.nextInt(3) == 0) {
        Collections.swap(all, index - 1, index);
      }
    }
    return new Capture(linkType, all);
  }

  /** Cut, resent and reordered, which must change no call. */
  public Capture scrambled(Random random) {
    return cut(random).reordered(random).resent(random);
  }

  /** As a capture that cannot keep up drops them: about one frame in so many. */
  public Capture dropping(int oneIn, Random random) {
    return new Capture(
        linkType, frames.stream().filter(frame -> random.nextInt(oneIn) > 0).toList());
  }

  /** With some bytes changed, mostly near the start of a payload. */
  public Capture fuzzed(Random random) {
    List<Frame> all = new ArrayList<>();
    for (Frame frame : frames) {
      byte[] bytes = frame.bytes.clone();
      while (random.nextInt(5) == 0) {
        int from = frame.data().length > 0 && random.nextInt(8) > 0 ? frame.dataAt() : 0;
        int at = from + random.nextInt(Math.min(bytes.length - from, 4 << random.nextInt(10)));
        int[] values = {0, 1, 0x7F, 0x80, 0xFF, bytes[at] + 1, bytes[at] - 1, random.nextInt()};
        bytes[at] = (byte) values[random.nextInt(values.length)];
      }
      all.add(new Frame(frame.timeUs, bytes));
    }
    return new Capture(linkType, all);
  }

  private static void write(ByteArrayOutputStream out, int... numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * numbers.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asIntBuffer().put(numbers);
    out.writeBytes(bytes.array());
  }
}

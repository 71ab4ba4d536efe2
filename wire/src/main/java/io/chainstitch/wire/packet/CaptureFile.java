package io.chainstitch.wire.packet;

import com.google.common.io.ByteStreams;
import com.google.common.math.LongMath;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** The frames of a pcap or pcapng stream, or of several that follow one another. */
final class CaptureFile {
  private static final int MAX_FRAME_BYTES = 16 << 20;
  private static final int MAX_INTERFACES = 1 << 16;
  private static final long MICROS = 1_000_000;

  private static final int PCAP_IN_MICROS = 0xA1B2C3D4;
  private static final int PCAP_IN_NANOS = 0xA1B23C4D;
  private static final int PCAP_HEADER_BYTES = 24;
  private static final int RECORD_HEADER_BYTES = 16;

  private static final int SECTION_BLOCK = 0x0A0D0D0A;
  private static final int SECTION_MAGIC = 0x1A2B3C4D;
  private static final int INTERFACE_BLOCK = 1;
  private static final int OLD_PACKET_BLOCK = 2;
  private static final int PACKET_BLOCK = 6;
  private static final int LEAST_BLOCK_BYTES = 12;
  private static final int PACKET_HEADER_BYTES = 28;
  private static final int RESOLUTION_OPTION = 9;
  private static final int OFFSET_OPTION = 14;

  private static final class Interface {
    int linkType;
    long ticksPerSecond = MICROS;
    long offsetSeconds;
  }

  // The frame, until the next is read.
  byte[] buffer = new byte[1 << 18];
  int from;
  int to;
  int linkType;
  long timeUs;
  long frames;

  private final InputStream in;
  private final List<Interface> interfaces = new ArrayList<>();
  private int at;
  private int limit;
  private boolean hasHeader;
  private boolean hasBlocks;
  private boolean isLittleEndian;
  private boolean isInNanos;

  CaptureFile(InputStream in) {
    this.in = in;
  }

  /** Whether a capture starts with these four bytes. */
  static boolean isMagic(int first) {
    return first == SECTION_BLOCK || isPcap(first) || isPcap(Integer.reverseBytes(first));
  }

  /** False at the end. It throws {@link EOFException} if that is inside a frame. */
  boolean next() throws IOException {
    while (has(1)) {
      if (!hasHeader && !(has(Integer.BYTES) && isMagic(i32(0)))) {
        throw new IOException(
            "it is not a pcap or pcapng capture; tcpdump writes one with -w FILE");
      }
      need(LEAST_BLOCK_BYTES);
      if (isMagic(i32(0)) && readHeader()) {
        hasHeader = true;
      } else if (!hasHeader) {
        throw damaged();
      } else if (hasBlocks ? readBlock() : readRecord()) {
        frames++;
        return true;
      }
    }
    return false;
  }

  private static boolean isPcap(int magic) {
    return magic == PCAP_IN_MICROS || magic == PCAP_IN_NANOS;
  }

  /** False if it only looked like one, as a record's time can. */
  private boolean readHeader() throws IOException {
    int magic = i32(0);
    if (magic == SECTION_BLOCK) {
      if (i32(8) != SECTION_MAGIC && Integer.reverseBytes(i32(8)) != SECTION_MAGIC) {
        return false;
      }
      isLittleEndian ^= i32(8) != SECTION_MAGIC;
      hasBlocks = true;
      interfaces.clear();
      skip(blockBytes());
      return true;
    }
    if (hasHeader && u16(4) != 2 && u16(4) != 2 << Byte.SIZE) {
      return false;
    }
    need(PCAP_HEADER_BYTES);
    isLittleEndian ^= !isPcap(magic);
    isInNanos = i32(0) == PCAP_IN_NANOS;
    hasBlocks = false;
    linkType = i32(20) & 0xFFFF;
    at += PCAP_HEADER_BYTES;
    return true;
  }

  private boolean readRecord() throws IOException {
    int length = i32(8);
    if (length < 0 || length > MAX_FRAME_BYTES) {
      throw damaged();
    }
    need(RECORD_HEADER_BYTES + length);
    timeUs = u32(0) * MICROS + (isInNanos ? u32(4) / 1_000 : u32(4));
    from = at + RECORD_HEADER_BYTES;
    to = from + length;
    at = to;
    return true;
  }

  /** False for a block that is no frame. A simple packet block has no time, and so is of no use. */
  private boolean readBlock() throws IOException {
    int type = i32(0);
    int length = blockBytes();
    boolean isFrame = type == PACKET_BLOCK || type == OLD_PACKET_BLOCK;
    if (!isFrame && type != INTERFACE_BLOCK) {
      skip(length);
      return false;
    }
    if (length > MAX_FRAME_BYTES || length < (isFrame ? PACKET_HEADER_BYTES + 4 : 20)) {
      throw damaged();
    }
    need(length);
    if (isFrame) {
      readFrame(type == PACKET_BLOCK ? u32(8) : u16(8), length);
    } else {
      readInterface(length - Integer.BYTES);
    }
    at += length;
    return isFrame;
  }

  private void readFrame(long number, int blockBytes) throws IOException {
    if (number >= interfaces.size() || u32(20) > blockBytes - PACKET_HEADER_BYTES) {
      throw damaged();
    }
    Interface by = interfaces.get((int) number);
    long ticks = u32(12) << Integer.SIZE | u32(16);
    long rest = ticks % by.ticksPerSecond;
    long micros =
        by.ticksPerSecond % MICROS == 0
            ? rest / (by.ticksPerSecond / MICROS)
            : (long) ((double) rest * MICROS / by.ticksPerSecond);
    timeUs = (by.offsetSeconds + ticks / by.ticksPerSecond) * MICROS + micros;
    linkType = by.linkType;
    from = at + PACKET_HEADER_BYTES;
    to = from + i32(20);
  }

  private void readInterface(int end) throws IOException {
    Interface read = new Interface();
    read.linkType = u16(8);
    for (int option = 16; option + 4 <= end && option + 4 + u16(option + 2) <= end; ) {
      int length = u16(option + 2);
      if (u16(option) == RESOLUTION_OPTION && length == 1) {
        int power = buffer[at + option + 4];
        read.ticksPerSecond = LongMath.saturatedPow(power < 0 ? 2 : 10, power & 0x7F);
      } else if (u16(option) == OFFSET_OPTION && length == Long.BYTES) {
        int high = isLittleEndian ? 8 : 4;
        read.offsetSeconds = u32(option + high) << Integer.SIZE | u32(option + 12 - high);
      }
      option += 4 + length + (-length & 3);
    }
    if (interfaces.size() == MAX_INTERFACES) {
      throw damaged();
    }
    interfaces.add(read);
  }

  private int blockBytes() throws IOException {
    if (i32(4) < LEAST_BLOCK_BYTES) {
      throw damaged();
    }
    return i32(4);
  }

  private int u16(int offset) {
    int first = buffer[at + offset] & 0xFF;
    int second = buffer[at + offset + 1] & 0xFF;
    return isLittleEndian ? second << 8 | first : first << 8 | second;
  }

  private int i32(int offset) {
    return isLittleEndian
        ? u16(offset + 2) << 16 | u16(offset)
        : u16(offset) << 16 | u16(offset + 2);
  }

  private long u32(int offset) {
    return Integer.toUnsignedLong(i32(offset));
  }

  private void skip(int count) throws IOException {
    int buffered = Math.min(count, limit - at);
    at += buffered;
    ByteStreams.skipFully(in, count - buffered);
  }

  private void need(int count) throws IOException {
    if (!has(count)) {
      throw new EOFException("the capture is cut short in the middle of a packet");
    }
  }

  private boolean has(int count) throws IOException {
    return limit - at >= count || fill(count);
  }

  private boolean fill(int count) throws IOException {
    byte[] old = buffer;
    buffer = count > old.length ? new byte[count] : old;
    System.arraycopy(old, at, buffer, 0, limit - at);
    limit -= at;
    at = 0;
    while (limit < count) {
      int read = in.read(buffer, limit, buffer.length - limit);
      if (read < 0) {
        return false;
      }
      limit += read;
    }
    return true;
  }

  private IOException damaged() {
    return new Packets.DamagedException("it is damaged after packet " + frames);
  }
}

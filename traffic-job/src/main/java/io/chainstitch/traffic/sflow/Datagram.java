package io.chainstitch.traffic.sflow;

import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.call.Ip;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An sFlow v5 datagram. Its header is read at once, and its samples on demand. */
public final class Datagram {
  static final int VERSION = 5;

  private static final int FLOW_SAMPLE = 1;
  private static final int EXPANDED_FLOW_SAMPLE = 3;

  private final List<ByteBuffer> bodies = new ArrayList<>();
  private final @Nullable Ip agent;
  private final int subAgent;
  private final int sequence;
  private final long samples;

  /** Throws {@link MalformedBytesException} if it is no such datagram. */
  public Datagram(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      long version = unsigned(in);
      if (version != VERSION) {
        throw new MalformedBytesException("not sFlow version 5: it starts with " + version);
      }
      long addressType = unsigned(in);
      if (addressType > 2) {
        throw new MalformedBytesException("the agent's address is of type " + addressType);
      }
      agent = addressType == 0 ? null : Ip.read(in, addressType == 1);
      subAgent = in.getInt();
      sequence = in.getInt();
      skip(in, Integer.BYTES);
      samples = unsigned(in);
    } catch (BufferUnderflowException e) {
      throw new MalformedBytesException(
          "an sFlow header does not fit in " + bytes.length + " bytes");
    }
    findSamples(in);
  }

  /** The address that the agent gives itself, if any. The UDP packet's may be another. */
  public @Nullable Ip agent() {
    return agent;
  }

  public int subAgent() {
    return subAgent;
  }

  public int sequence() {
    return sequence;
  }

  /** Null unless it ends before its last sample does. The samples before the cut are whole. */
  public @Nullable String cut() {
    return bodies.size() < samples
        ? "it ends inside sample " + (bodies.size() + 1) + " of " + samples
        : null;
  }

  /** Gives each flow sample, once, and steps over the other kinds. */
  public void readSamples(Consumer<Sample> readable, Runnable unreadable) {
    for (ByteBuffer body : bodies) {
      // A sample's format and length stand before its body.
      int format = body.getInt(body.position() - 2 * Integer.BYTES);
      if (format == FLOW_SAMPLE || format == EXPANDED_FLOW_SAMPLE) {
        Sample sample;
        try {
          sample = new Sample(body, format == EXPANDED_FLOW_SAMPLE);
        } catch (BufferUnderflowException e) {
          unreadable.run();
          continue;
        }
        readable.accept(sample);
      }
    }
    if (bodies.size() < samples) {
      unreadable.run();
    }
  }

  private void findSamples(ByteBuffer in) {
    while (bodies.size() < samples && in.remaining() >= 2 * Integer.BYTES) {
      skip(in, Integer.BYTES);
      if (Integer.toUnsignedLong(in.getInt(in.position())) > in.remaining() - Integer.BYTES) {
        return;
      }
      bodies.add(opaque(in));
    }
  }

  static void skip(ByteBuffer in, long bytes) {
    if (bytes > in.remaining()) {
      throw new BufferUnderflowException();
    }
    in.position(in.position() + (int) bytes);
  }

  static long unsigned(ByteBuffer in) {
    return Integer.toUnsignedLong(in.getInt());
  }

  /** XDR's bytes: a length, the bytes, and padding up to a multiple of four. */
  static ByteBuffer opaque(ByteBuffer in) {
    long length = unsigned(in);
    int from = in.position();
    skip(in, length);
    skip(in, Math.min(in.remaining(), -length & 3));
    return ByteBuffer.wrap(in.array(), in.arrayOffset() + from, (int) length);
  }
}

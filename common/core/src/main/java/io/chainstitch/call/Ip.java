package io.chainstitch.call;

import com.google.common.net.InetAddresses;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.io.Serializable;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** An IP address as a number of 128 bits, with IPv4 in its mapped form. It is never looked up. */
public final class Ip implements Comparable<Ip>, Serializable {
  static final int BITS = 128;
  static final int V4_PREFIX_BITS = 96;

  private static final long serialVersionUID = 1L;
  private static final long MAPPED = 0xFFFFL << Integer.SIZE;

  private final long high;
  private final long low;

  private Ip(long high, long low) {
    this.high = high;
    this.low = low;
  }

  /** Reads the next 4 or 16 bytes. */
  public static Ip read(ByteBuffer in, boolean isV4) {
    return isV4
        ? new Ip(0, MAPPED | Integer.toUnsignedLong(in.getInt()))
        : new Ip(in.getLong(), in.getLong());
  }

  /** Reads what {@link #writeTo} wrote. */
  public static Ip read(ByteReader in) {
    return new Ip(in.readVarLong(), in.readVarLong() ^ MAPPED);
  }

  /** Null if the text is no IP address. A zone is left out. */
  public static @Nullable Ip parse(String text) {
    InetAddress address = Addresses.parse(text);
    if (address == null) {
      return null;
    }
    byte[] bytes = address.getAddress();
    return read(ByteBuffer.wrap(bytes), bytes.length == Integer.BYTES);
  }

  public void writeTo(ByteWriter out) {
    out.writeVarLong(high).writeVarLong(low ^ MAPPED);
  }

  public boolean isV4() {
    return high == 0 && low >>> Integer.SIZE == 0xFFFF;
  }

  Ip prefix(int bits) {
    return new Ip(high & mask(bits), low & mask(bits - Long.SIZE));
  }

  @Override
  public int compareTo(Ip that) {
    return high != that.high
        ? Long.compareUnsigned(high, that.high)
        : Long.compareUnsigned(low, that.low);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ip && high == ((Ip) other).high && low == ((Ip) other).low;
  }

  /** The same in every JVM and release: state is sharded by it. */
  @Override
  public int hashCode() {
    return 31 * Long.hashCode(high) + Long.hashCode(low);
  }

  @Override
  public String toString() {
    try {
      byte[] bytes = ByteBuffer.allocate(BITS / Byte.SIZE).putLong(high).putLong(low).array();
      return InetAddresses.toAddrString(InetAddress.getByAddress(bytes));
    } catch (UnknownHostException e) {
      throw new IllegalStateException("16 bytes are always an address", e);
    }
  }

  private static long mask(int bits) {
    return bits <= 0 ? 0 : -1L << Math.max(0, Long.SIZE - bits);
  }
}

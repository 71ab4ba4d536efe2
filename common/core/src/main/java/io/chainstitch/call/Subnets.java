package io.chainstitch.call;

import io.chainstitch.text.SafeText;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Values for addresses and CIDR ranges. An address gets that of the narrowest that holds it. */
public final class Subnets<T extends Serializable> implements Serializable {
  private static final long serialVersionUID = 1L;

  /** By the bits that a range leaves open, so the narrowest come first. */
  private final TreeMap<Integer, HashMap<Ip, T>> ranges = new TreeMap<>();

  /**
   * Adds an address or a range, and returns the value that it had before.
   *
   * @throws IllegalArgumentException if the text is neither
   */
  public @Nullable T put(String text, T value) {
    int slash = text.indexOf('/');
    String address = slash < 0 ? text : text.substring(0, slash);
    Ip network = Ip.parse(address);
    if (network == null) {
      throw new IllegalArgumentException(
          SafeText.quote(text) + " is not an address or a range like 10.0.0.0/24 or 2001:db8::/32");
    }
    int maxBits = address.indexOf(':') < 0 ? Integer.SIZE : Ip.BITS;
    String prefix = slash < 0 ? String.valueOf(maxBits) : text.substring(slash + 1);
    if (!prefix.matches("\\d{1,3}") || Integer.parseInt(prefix) > maxBits) {
      throw new IllegalArgumentException(
          "the prefix of " + SafeText.quote(text) + " must be from 0 to " + maxBits);
    }
    int openBits = maxBits - Integer.parseInt(prefix);
    return ranges
        .computeIfAbsent(openBits, unused -> new HashMap<>())
        .put(network.prefix(Ip.BITS - openBits), value);
  }

  public @Nullable T get(Ip address) {
    for (Map.Entry<Integer, HashMap<Ip, T>> ofWidth : ranges.entrySet()) {
      int bits = Ip.BITS - ofWidth.getKey();
      if (bits < Ip.V4_PREFIX_BITS && address.isV4()) {
        return null;
      }
      T value = ofWidth.getValue().get(address.prefix(bits));
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  /** Null for a name, which is in no range. */
  public @Nullable T get(String host) {
    Ip address = Ip.parse(host);
    return address == null ? null : get(address);
  }
}

package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/**
 * Gives the calls of one address one string, which then has its hash and equals itself at once.
 *
 * <p>Threads share the cache without a lock: strings are immutable, and a lost entry is made again.
 */
final class HostNames {
  private static final int SLOT_BITS = 15;
  private static final int GOLDEN_RATIO = 0x9E3779B9;
  private static final @Nullable String[] RECENT = new String[1 << SLOT_BITS];

  private HostNames() {}

  /** The {@linkplain Addresses#canonical one spelling} of the address in these bytes. */
  static String of(byte[] bytes, int from, int length) {
    int slot = slotOf(bytes, from, length);
    String host = RECENT[slot];
    if (host == null || !spells(host, bytes, from, length)) {
      host = Addresses.canonical(new String(bytes, from, length, UTF_8));
      RECENT[slot] = host;
    }
    return host;
  }

  /** The address as it is written, which is mostly its host's name. */
  static String asWritten(byte[] bytes, int from, int length) {
    String host = RECENT[slotOf(bytes, from, length)];
    return host != null && spells(host, bytes, from, length)
        ? host
        : new String(bytes, from, length, UTF_8);
  }

  /** Four dotted numbers, of which the first starts with neither 127 nor 0. */
  static boolean isPlainIpv4(byte[] bytes, int from, int length) {
    int dots = 0;
    for (int at = from; at < from + length; at++) {
      if (bytes[at] == '.') {
        dots++;
      } else if (bytes[at] < '0' || bytes[at] > '9') {
        return false;
      }
    }
    return dots == 3
        && bytes[from] != '0'
        && !(bytes[from] == '1' && bytes[from + 1] == '2' && bytes[from + 2] == '7');
  }

  private static int slotOf(byte[] bytes, int from, int length) {
    int hash = 0;
    for (int at = from; at < from + length; at++) {
      // Under a small factor, addresses in dots would collide.
      hash = (hash + bytes[at]) * GOLDEN_RATIO;
    }
    return hash >>> (Integer.SIZE - SLOT_BITS);
  }

  /** It is true only of ASCII, as other bytes are negative. */
  private static boolean spells(String host, byte[] bytes, int from, int length) {
    if (host.length() != length) {
      return false;
    }
    int differences = 0;
    for (int at = 0; at < length; at++) {
      differences |= host.charAt(at) ^ bytes[from + at];
    }
    return differences == 0;
  }
}

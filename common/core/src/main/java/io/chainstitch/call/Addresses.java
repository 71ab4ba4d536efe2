package io.chainstitch.call;

import com.google.common.base.Strings;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Ints;
import java.net.InetAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides which addresses are one host. Nothing here looks a name up. */
public final class Addresses {
  private static final int MAX_PORT = 65_535;
  private static final int MAX_PORT_DIGITS = 5;
  private static final Pattern WITH_SCHEME =
      Pattern.compile(
          "(?:[a-z0-9+]{2,12}://(?:[^/]*@)?|ipv[46]:)(\\[[^\\]]+\\]|%5B[^/]+%5D|[\\w.-]+)"
              + "(?::(\\d{1,5}))?(?:[/?].*)?");
  private static final Pattern WITH_NAMED_PORT =
      Pattern.compile("(\\d{1,3}(?:\\.\\d{1,3}){3}):[a-z][a-z0-9-]{1,19}");

  private Addresses() {}

  /**
   * The one spelling of an IPv6 address (RFC 5952), and the IPv4 address of one that is mapped. Any
   * other address is its own spelling.
   */
  public static String canonical(String address) {
    if (address.indexOf(':') < 0) {
      return address;
    }
    boolean bracketed = address.startsWith("[") && address.endsWith("]");
    String bare = bracketed ? address.substring(1, address.length() - 1) : address;
    InetAddress parsed = parse(bare);
    if (parsed == null) {
      return address;
    }
    int zoneAt = bare.indexOf('%');
    return InetAddresses.toAddrString(parsed) + (zoneAt < 0 ? "" : bare.substring(zoneAt));
  }

  /** An IP address without brackets, less its zone; null for anything else. */
  public static @Nullable InetAddress parse(String address) {
    // The zone names an interface of some other machine, so the parser must not see it.
    int zoneAt = address.indexOf('%');
    String literal = zoneAt < 0 ? address : address.substring(0, zoneAt);
    boolean mayBeIp = zoneAt < 0 || literal.indexOf(':') >= 0;
    return mayBeIp && InetAddresses.isInetAddress(literal)
        ? InetAddresses.forString(literal)
        : null;
  }

  /**
   * The address without its port, or the same string if it has none. It knows {@code host:80},
   * {@code [::1]:80}, tcpdump's {@code 10.0.0.2.80} and Java's {@code name/10.0.0.2:80}. An IPv6
   * address without brackets has no port unless it makes no sense otherwise. The rest of a URL goes
   * with the port, as in {@code tcp://10.0.0.2:80} and gRPC's {@code ipv4:10.0.0.2:80}, and a port
   * after an IPv4 address may be a name, as in netstat's {@code 10.0.0.2:http}.
   */
  public static String withoutPort(String address) {
    int colon = address.indexOf(':');
    if (colon > 0 && colon + 1 < address.length()) {
      boolean hasScheme = address.startsWith("//", colon + 1) || address.startsWith("ipv");
      if (hasScheme || Character.isLetter(address.charAt(colon + 1))) {
        Matcher host = (hasScheme ? WITH_SCHEME : WITH_NAMED_PORT).matcher(address);
        if (host.matches()) {
          return unbracketed(host.group(1).replace("%5B", "[").replace("%5D", "]"));
        }
      }
    }
    return withoutNumberedPort(address);
  }

  /** The number of the port that {@link #withoutPort} takes off, or 0. */
  public static int portOf(String address) {
    return portOf(address, withoutPort(address));
  }

  /** The same, given what {@link #withoutPort} left. */
  public static int portOf(String address, String host) {
    if (host.length() == address.length()) {
      return 0;
    }
    String digits =
        address.substring(Math.max(address.lastIndexOf(':'), address.lastIndexOf('.')) + 1);
    if (address.contains("://") || address.startsWith("ipv")) {
      Matcher url = WITH_SCHEME.matcher(address);
      digits = url.matches() ? Strings.nullToEmpty(url.group(2)) : digits;
    }
    Integer port = Ints.tryParse(digits);
    return port == null || port < 0 || port > MAX_PORT ? 0 : port;
  }

  /** False only if the address in these bytes surely has no port. It makes no string. */
  static boolean mayHavePort(byte[] bytes, int from, int to) {
    int dots = 0;
    int colons = 0;
    int lastColon = from;
    for (int at = from; at < to; at++) {
      if (bytes[at] == '.') {
        dots++;
      } else if (bytes[at] == ':') {
        colons++;
        lastColon = at;
      }
    }
    if (colons == 0) {
      return dots == 4 && bytes[to - 1] <= '9';
    }
    boolean mayBeIpv6 = dots == 0 && colons >= 2 && colons <= 7 && to - lastColon <= 5;
    for (int at = from; at < to && mayBeIpv6; at++) {
      boolean isThirdColon = at >= from + 2 && bytes[at - 1] == ':' && bytes[at - 2] == ':';
      mayBeIpv6 = bytes[at] == ':' ? !isThirdColon : Character.digit(bytes[at], 16) >= 0;
    }
    return !mayBeIpv6;
  }

  private static String withoutNumberedPort(String address) {
    int mark = address.length() - 1;
    while (mark >= 0 && address.charAt(mark) >= '0' && address.charAt(mark) <= '9') {
      mark--;
    }
    int digits = address.length() - 1 - mark;
    if (mark <= 0 || digits == 0 || digits > MAX_PORT_DIGITS) {
      return address;
    }
    boolean isDotted = address.charAt(mark) == '.';
    if ((isDotted ? !mayEndInDottedPort(address) : address.charAt(mark) != ':')
        || Integer.parseInt(address.substring(mark + 1)) > MAX_PORT) {
      return address;
    }
    String host = address.substring(0, mark);
    if (isDotted) {
      return parse(host) == null ? address : host;
    }
    int slash = host.indexOf('/');
    String bare = unbracketed(host.substring(slash + 1));
    if (slash < 0 && (host.indexOf(':') < 0 || host.startsWith("["))) {
      return bare.isEmpty() || bare.indexOf(',') >= 0 ? address : bare;
    }
    boolean isWholeAddress = host.indexOf('%') < 0 && parse(address) != null;
    return isWholeAddress || parse(bare) == null ? address : bare;
  }

  private static boolean mayEndInDottedPort(String address) {
    int dots = count('.', address);
    return dots == 4 || (dots == 1 && address.indexOf(':') >= 0);
  }

  private static String unbracketed(String host) {
    return host.startsWith("[") && host.endsWith("]") ? host.substring(1, host.length() - 1) : host;
  }

  private static int count(char wanted, String text) {
    int count = 0;
    for (int at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) {
      count++;
    }
    return count;
  }
}

package io.chainstitch.analytics.alerts;

import io.chainstitch.call.Addresses;
import io.chainstitch.call.CallValidator;
import io.chainstitch.call.Services;
import io.chainstitch.call.Subnets;
import io.chainstitch.text.SafeText;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * All hosts, one host, one port of a host, or a CIDR range. A name is in no range: nothing here
 * looks one up.
 */
final class HostPattern {
  static final String ALL = "all";

  /** What was surely meant as a range, be it well formed or not. A name may hold a slash too. */
  private static final Pattern RANGE =
      Pattern.compile("([\\d.]+|[\\p{XDigit}.]*:[\\p{XDigit}:.]*)/(.*)");

  /** Any text could be a name, but these would only make a rule that never fires. */
  private static final Pattern MISTAKE =
      Pattern.compile("[\\h*,<>\u2018\u2019\u201C\u201D]|^\\d+\\.\\d+\\.[\\d.]*$");

  private final String text;
  private final @Nullable Subnets<Boolean> network;

  /** The text without its port, and with it, as the figures spell them. */
  private final String machine;

  private final String atPort;

  private HostPattern(String text, @Nullable Subnets<Boolean> network) {
    this.text = text;
    this.network = network;
    machine = network != null ? text : Addresses.canonical(Addresses.withoutPort(text));
    atPort = network != null ? text : Services.atPort(machine, Addresses.portOf(text));
  }

  static HostPattern parse(String text) {
    if (text.equalsIgnoreCase(ALL)) {
      return new HostPattern(ALL, null);
    }
    Matcher range = RANGE.matcher(text);
    if (range.matches()) {
      return parseRange(text, range.group(1), range.group(2));
    }
    if (MISTAKE.matcher(text).find() && Addresses.parse(text) == null) {
      throw new IllegalArgumentException(
          SafeText.quote(text) + " is not one address, a range like 10.0.0.0/24, or all");
    }
    if (text.getBytes(StandardCharsets.UTF_8).length > CallValidator.MAX_TEXT_BYTES) {
      throw new IllegalArgumentException(
          "no address is longer than " + CallValidator.MAX_TEXT_BYTES + " bytes");
    }
    return new HostPattern(Addresses.canonical(text), null);
  }

  private static HostPattern parseRange(String text, String address, String prefix) {
    InetAddress first = Addresses.parse(address);
    if (first == null) {
      throw new IllegalArgumentException(
          SafeText.quote(text) + " is not a range; write it like 10.0.0.0/24 or 2001:db8::/32");
    }
    int maxBits = first.getAddress().length * Byte.SIZE;
    if (!prefix.matches("\\d{1,3}") || Integer.parseInt(prefix) > maxBits) {
      throw new IllegalArgumentException(
          "the prefix of " + SafeText.quote(text) + " must be from 0 to " + maxBits);
    }
    Subnets<Boolean> network = new Subnets<>();
    network.put(first.getHostAddress() + "/" + prefix, true);
    return new HostPattern(text, network);
  }

  boolean namesPort() {
    return !atPort.equals(machine);
  }

  /** The same as {@link #matches}, for a host whose port is not known, as a caller's is not. */
  boolean matchesMachine(String host) {
    return matches(host) || machine.equals(host);
  }

  /** Whether it holds the host, which is in its canonical spelling. */
  boolean matches(String host) {
    if (network == null) {
      return text.equals(ALL) || text.equals(host) || atPort.equals(host);
    }
    return network.get(host) != null;
  }

  @Override
  public String toString() {
    return text;
  }
}

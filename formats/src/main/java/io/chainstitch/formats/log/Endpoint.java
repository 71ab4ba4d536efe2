package io.chainstitch.formats.log;

import com.google.common.primitives.Ints;
import io.chainstitch.call.Addresses;
import io.chainstitch.formats.text.Text;

/** An address in a log, as a host and a port. The host may be empty, and the port zero. */
public final class Endpoint {
  public final String host;
  public final int port;

  public Endpoint(String host, int port) {
    this.host = host;
    this.port = port;
  }

  public static Endpoint of(String address) {
    String host = Addresses.withoutPort(address);
    boolean hasPort = host.length() < address.length();
    return new Endpoint(host, hasPort ? port(address.substring(address.lastIndexOf(':') + 1)) : 0);
  }

  /** Zero if the text is no port. */
  public static int port(String text) {
    Integer port = Ints.tryParse(Text.wholeCode(text));
    return port == null || port < 0 || port > 0xFFFF ? 0 : port;
  }

  public boolean isKnown() {
    return !host.isEmpty();
  }

  public Endpoint or(Endpoint other) {
    return isKnown() ? this : other;
  }

  public boolean isAt(Endpoint other) {
    return host.equals(other.host);
  }

  /** A dash is the placeholder for a host that nobody knows. */
  public String hostOrDash() {
    return isKnown() ? host : "-";
  }
}

package io.chainstitch.options;

import com.google.common.net.HostAndPort;
import io.chainstitch.text.SafeText;
import java.net.InetSocketAddress;

/** Reads the {@code HOST:PORT} at which a command listens. */
public final class ListenAddress {
  private ListenAddress() {}

  public static InetSocketAddress parse(String option, String text, int usualPort) {
    try {
      HostAndPort given = HostAndPort.fromString(text).withDefaultPort(usualPort);
      InetSocketAddress address = new InetSocketAddress(given.getHost(), given.getPort());
      if (!address.isUnresolved() && !text.matches("\\d+")) {
        return address;
      }
    } catch (IllegalArgumentException e) {
      throw refusal(option, text, usualPort);
    }
    throw refusal(option, text, usualPort);
  }

  private static UsageException refusal(String option, String text, int port) {
    return new UsageException(
        (option + " must be like 192.0.2.100:" + port + ", or 0.0.0.0:" + port)
            + (" for every address, not " + SafeText.quote(text)));
  }
}

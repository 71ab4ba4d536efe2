package io.chainstitch.call;

import io.chainstitch.proto.ChainWire.HopOrBuilder;

/**
 * Names what served a call. A machine is one host for the rule, and a service at each of its ports.
 *
 * <p>The name depends on the call alone, so it does not change when a machine opens another port.
 */
public final class Services {
  private Services() {}

  /** The service's own name, else {@code ADDRESS:PORT}, else the host. */
  public static String callee(HopOrBuilder hop) {
    return hop.getDstService().isEmpty()
        ? atPort(calleeHost(hop), hop.getDstPort())
        : hop.getDstService();
  }

  public static String calleeHost(HopOrBuilder hop) {
    return hop.hasDstHost() ? hop.getDstHost() : Addresses.canonical(hop.getDstIp());
  }

  public static String callerHost(HopOrBuilder hop) {
    return hop.hasSrcHost() ? hop.getSrcHost() : Addresses.canonical(hop.getSrcIp());
  }

  /** The host itself if the port is 0, or if the host was left with its port. */
  public static String atPort(String host, int port) {
    if (port == 0 || Addresses.withoutPort(host).length() < host.length()) {
      return host;
    }
    return (host.indexOf(':') < 0 ? host : "[" + host + "]") + ":" + port;
  }
}

package io.chainstitch.kubernetes;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An address, for as long as one EndpointSlice lists it behind a Service. */
final class Endpoint extends Fact {
  final String service;
  final boolean isHeadless;

  /** Null for a machine outside the cluster. */
  final @Nullable String podUid;

  /** By their names. */
  final Map<String, Integer> ports;

  Endpoint(
      String address,
      long fromMs,
      String service,
      boolean isHeadless,
      @Nullable String podUid,
      Map<String, Integer> ports) {
    super(address, fromMs);
    this.service = service;
    this.isHeadless = isHeadless;
    this.podUid = podUid;
    this.ports = ports;
  }

  boolean serves(int port) {
    return ports.containsValue(port);
  }

  /** An endpoint that names no pod is whoever has its address. */
  boolean isOf(Holder pod) {
    return podUid == null || podUid.equals(pod.uid);
  }
}

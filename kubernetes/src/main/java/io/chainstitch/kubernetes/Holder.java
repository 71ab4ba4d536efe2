package io.chainstitch.kubernetes;

import java.util.Map;

/** A pod or a Service, for as long as it has one address. */
final class Holder extends Fact {
  final String uid;

  /** The Service's, or the pod's workload's, as {@code NAME.NAMESPACE}. */
  final String name;

  final boolean isService;

  /** A Service's ports, to their names, which its endpoints use too. */
  Map<Integer, String> ports = Map.of();

  Holder(String address, long fromMs, String uid, String name, boolean isService) {
    super(address, fromMs);
    this.uid = uid;
    this.name = name;
    this.isService = isService;
  }
}

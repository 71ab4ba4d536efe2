package io.chainstitch.kubernetes;

import io.chainstitch.call.Addresses;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Gives a call the names that its addresses had when it began. Any thread may ask. */
public final class ClusterNames {
  private final History history;

  ClusterNames(History history) {
    this.history = history;
  }

  /**
   * The call with its services. One that went to a Service with a single endpoint goes to that
   * endpoint. With more, only the record of the same call on its way into the pod can tell which.
   */
  public Call apply(Call call) {
    synchronized (history) {
      Details given = call.details();
      long atMs = call.startMs();
      String callee = Addresses.canonical(call.dstIp());
      DetailsBuilder details = given.toBuilder();
      if (given.srcService().isEmpty()) {
        name(Addresses.canonical(call.srcIp()), 0, atMs).ifPresent(details::srcService);
      }
      if (given.yieldsDstService()) {
        name(callee, given.dstPort(), atMs).ifPresent(details::dstService);
      }
      Holder service = history.holder(callee, atMs).filter(it -> it.isService).orElse(null);
      Endpoint only = service == null ? null : onlyEndpoint(service, atMs).orElse(null);
      if (service == null || only == null) {
        return call.withDetails(details.build());
      }
      Integer port = only.ports.get(service.ports.get(given.dstPort()));
      if (port != null) {
        details.dstPort(port);
      }
      return details.attachTo(
          Call.of(call.id(), call.srcIp(), only.address, atMs, call.latencyMs(), call.endMs()));
    }
  }

  /**
   * For one process that sees all calls, in order of their starts and with both ends merged. Once a
   * call is known only by a Service's virtual address, that Service's pods are one host, as with an
   * inventory's {@code reached_at}. The other Services' pods stay apart.
   */
  public UnaryOperator<Call> linkingVirtualAddresses() {
    Set<String> singleHosts = new HashSet<>();
    return unnamed -> {
      Call call = apply(unnamed);
      synchronized (history) {
        long atMs = call.startMs();
        history
            .holder(Addresses.canonical(call.dstIp()), atMs)
            .filter(it -> it.isService)
            .ifPresent(service -> singleHosts.add(service.name));
        if (singleHosts.isEmpty()) {
          return call;
        }
        DetailsBuilder details = call.details().toBuilder();
        singleHost(call.srcIp(), atMs, singleHosts).ifPresent(details::srcHost);
        singleHost(call.dstIp(), atMs, singleHosts).ifPresent(details::dstHost);
        return call.withDetails(details.build());
      }
    };
  }

  /**
   * A pod is named after a Service that it stands behind, also just before and after it is listed
   * there, and otherwise after its workload. Any other machine is named only at a Service's port.
   */
  Optional<String> name(String address, int port, long atMs) {
    Optional<Holder> holder = history.holder(address, atMs);
    if (holder.isPresent() && holder.get().isService) {
      return Optional.of(holder.get().name);
    }
    return history.endpointsAt(address).stream()
        .filter(it -> holder.map(it::isOf).orElse(it.serves(port) && atMs <= it.untilMs))
        .filter(
            it ->
                it.podUid != null
                    || holder.isEmpty()
                    || it.untilMs > holder.get().fromMs + History.API_PRECISION_MS)
        .min(
            Comparator.comparing((Endpoint it) -> !it.serves(port))
                .thenComparing(it -> it.distanceMs(atMs) > 0)
                .thenComparing(it -> it.isHeadless)
                .thenComparing(it -> it.service.length())
                .thenComparing(it -> it.service))
        .map(it -> it.service)
        .or(() -> holder.map(pod -> pod.name));
  }

  private Optional<Endpoint> onlyEndpoint(Holder service, long atMs) {
    List<Endpoint> endpoints =
        history.endpointsOf(service.name).stream()
            .filter(it -> it.distanceMs(atMs) == 0)
            .filter(it -> it.address.contains(":") == service.address.contains(":"))
            .limit(2)
            .toList();
    return endpoints.size() == 1 ? Optional.of(endpoints.get(0)) : Optional.empty();
  }

  private Optional<String> singleHost(String spelled, long atMs, Set<String> singleHosts) {
    String address = Addresses.canonical(spelled);
    return history
        .holder(address, atMs)
        .flatMap(
            holder ->
                holder.isService
                    ? Optional.of(holder.name)
                    : history.endpointsAt(address).stream()
                        .filter(it -> it.isOf(holder) && singleHosts.contains(it.service))
                        .map(it -> it.service)
                        .min(Comparator.naturalOrder()))
        .filter(singleHosts::contains);
  }
}

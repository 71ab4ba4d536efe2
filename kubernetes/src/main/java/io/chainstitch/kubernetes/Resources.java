package io.chainstitch.kubernetes;

import io.chainstitch.call.Addresses;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectReference;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.PodIP;
import io.fabric8.kubernetes.api.model.PodStatus;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.discovery.v1.EndpointPort;
import io.fabric8.kubernetes.api.model.discovery.v1.EndpointSlice;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the API's objects say of addresses. */
final class Resources {
  private Resources() {}

  /**
   * A pod on its node's network has no address of its own, and one that has ended has none left.
   */
  static List<Holder> holders(Pod pod) {
    PodStatus status = pod.getStatus();
    if (status == null
        || Boolean.TRUE.equals(pod.getSpec().getHostNetwork())
        || "Succeeded".equals(status.getPhase())
        || "Failed".equals(status.getPhase())) {
      return List.of();
    }
    String networkedAt =
        status.getConditions().stream()
            .filter(it -> it.getType().equals("PodReadyToStartContainers"))
            .filter(it -> it.getStatus().equals("True"))
            .map(PodCondition::getLastTransitionTime)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(status.getStartTime());
    // The kubelet reports that condition a moment after the first container may have begun.
    long fromMs =
        networkedAt == null
            ? createdMs(pod)
            : Math.max(
                Math.min(createdMs(pod), timeMs(networkedAt)),
                timeMs(networkedAt) - 2 * History.API_PRECISION_MS);
    String name = qualified(workload(pod.getMetadata()), pod);
    return status.getPodIPs().stream()
        .map(PodIP::getIp)
        .map(ip -> new Holder(Addresses.canonical(ip), fromMs, uid(pod), name, false))
        .toList();
  }

  /** A balancer's or an external address may be shared by Services, so only the cluster's count. */
  static List<Holder> holders(Service service) {
    Map<Integer, String> ports = new HashMap<>();
    service.getSpec().getPorts().forEach(it -> ports.put(it.getPort(), orEmpty(it.getName())));
    String name = qualified(service.getMetadata().getName(), service);
    List<Holder> holders = new ArrayList<>();
    for (String ip : service.getSpec().getClusterIPs()) {
      if (!ip.equals("None")) {
        Holder holder =
            new Holder(Addresses.canonical(ip), createdMs(service), uid(service), name, true);
        holder.ports = ports;
        holders.add(holder);
      }
    }
    return holders;
  }

  static List<Endpoint> endpoints(EndpointSlice slice, long fromMs) {
    Map<String, String> labels = slice.getMetadata().getLabels();
    String service = labels.get("kubernetes.io/service-name");
    if (service == null || slice.getAddressType().equals("FQDN")) {
      return List.of();
    }
    boolean isHeadless = labels.containsKey("service.kubernetes.io/headless");
    Map<String, Integer> ports = new HashMap<>();
    for (EndpointPort port :
        Objects.requireNonNullElse(slice.getPorts(), List.<EndpointPort>of())) {
      if (port.getPort() != null) {
        ports.put(orEmpty(port.getName()), port.getPort());
      }
    }
    return Stream.ofNullable(slice.getEndpoints())
        .flatMap(List::stream)
        .map(
            it -> {
              ObjectReference pod = it.getTargetRef();
              return new Endpoint(
                  Addresses.canonical(it.getAddresses().get(0)),
                  fromMs,
                  qualified(service, slice),
                  isHeadless,
                  pod == null ? null : pod.getUid(),
                  ports);
            })
        .toList();
  }

  static String uid(HasMetadata resource) {
    return resource.getMetadata().getUid();
  }

  static long createdMs(HasMetadata resource) {
    return timeMs(resource.getMetadata().getCreationTimestamp());
  }

  /**
   * A Deployment's pods keep one name through its ReplicaSets, and a CronJob's through its Jobs.
   */
  private static String workload(ObjectMeta pod) {
    return pod.getOwnerReferences().stream()
        .filter(owner -> Boolean.TRUE.equals(owner.getController()))
        .map(
            owner ->
                switch (owner.getKind()) {
                  case "ReplicaSet" ->
                      owner.getName().replace("-" + pod.getLabels().get("pod-template-hash"), "");
                  case "Job" -> owner.getName().replaceFirst("-\\d{8,}$", "");
                  default -> owner.getName();
                })
        .findFirst()
        .orElse(pod.getName());
  }

  private static String qualified(String name, HasMetadata resource) {
    return name + "." + resource.getMetadata().getNamespace();
  }

  private static long timeMs(String time) {
    return Instant.parse(time).toEpochMilli();
  }

  private static String orEmpty(@Nullable String text) {
    return text == null ? "" : text;
  }
}

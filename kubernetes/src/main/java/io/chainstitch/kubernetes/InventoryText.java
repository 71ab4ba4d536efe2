package io.chainstitch.kubernetes;

import io.chainstitch.call.Services;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The cluster as it is now, as a file for {@code --inventory}. */
final class InventoryText {
  private final History history;
  private final ClusterNames names;
  private final Map<String, Entry> entries = new TreeMap<>();

  /** The name of the host that each pod's address is part of. */
  private final Map<String, String> pods = new HashMap<>();

  private record Entry(SortedSet<String> addresses, SortedSet<String> reachedAt) {}

  private InventoryText(History history) {
    this.history = history;
    names = new ClusterNames(history);
  }

  static String of(History history) {
    InventoryText text = new InventoryText(history);
    text.addPods();
    text.addPorts();
    text.addVirtualAddresses();
    StringBuilder yaml =
        new StringBuilder(text.entries.isEmpty() ? "services: []\n" : "services:\n");
    text.entries.forEach(
        (name, entry) ->
            yaml.append("  - name: \"" + name + "\"\n")
                .append(list("addresses", entry.addresses()))
                .append(list("reached_at", entry.reachedAt())));
    return yaml.toString();
  }

  private void addPods() {
    for (Holder holder : history.currentHolders()) {
      if (!holder.isService && !pods.containsKey(holder.address)) {
        String name = now(holder.address, 0);
        pods.put(holder.address, name);
        entry(name).addresses().add(holder.address);
      }
    }
  }

  /** A node, a machine outside, or a pod behind a second Service, is that Service at its ports. */
  private void addPorts() {
    for (Endpoint endpoint : history.currentEndpoints()) {
      for (int port : endpoint.ports.values()) {
        String name = now(endpoint.address, port);
        if (!name.equals(pods.get(endpoint.address))) {
          entry(name).addresses().add(Services.atPort(endpoint.address, port));
        }
      }
    }
  }

  /** A pod is one host, so a second Service's address goes to the Service that names its pods. */
  private void addVirtualAddresses() {
    for (Holder service : history.currentHolders()) {
      if (service.isService) {
        Set<String> hosts = new HashSet<>();
        history.endpointsOf(service.name).stream()
            .filter(Fact::isCurrent)
            .forEach(it -> hosts.add(pods.getOrDefault(it.address, "")));
        if (hosts.size() == 1 && !hosts.contains("")) {
          entry(hosts.iterator().next()).reachedAt().add(service.address);
        } else {
          entry(service.name).addresses().add(service.address);
        }
      }
    }
  }

  private String now(String address, int port) {
    return names.name(address, port, Long.MAX_VALUE).orElseThrow();
  }

  private Entry entry(String name) {
    return entries.computeIfAbsent(name, first -> new Entry(new TreeSet<>(), new TreeSet<>()));
  }

  private static String list(String key, Set<String> addresses) {
    return addresses.isEmpty()
        ? ""
        : addresses.stream().collect(Collectors.joining("\", \"", "    " + key + ": [\"", "\"]\n"));
  }
}

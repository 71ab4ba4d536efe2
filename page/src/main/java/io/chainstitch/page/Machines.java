package io.chainstitch.page;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.SetMultimap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the machines that the page shows as their services, each in the place of a host.
 *
 * <p>A service's figures add up all its machines. So only a machine with several services, which
 * all have a name and run nowhere else, can be split into them with nothing lost.
 */
final class Machines {
  /** With more, none is split, whatever the order in which they came. */
  private static final int MOST_SERVICES = 50_000;

  /** Follows a split machine's address, for calls that none of its services is known to make. */
  private static final String OTHER_PROGRAMS = " (other)";

  private final SetMultimap<String, String> servicesByHost = HashMultimap.create();

  void add(Task task) {
    if (servicesByHost.size() <= MOST_SERVICES) {
      servicesByHost.put(task.host(), task.service());
    }
  }

  Split split() {
    Split split = new Split();
    if (servicesByHost.size() <= MOST_SERVICES) {
      Multiset<String> uses = HashMultiset.create(servicesByHost.values());
      uses.addAll(servicesByHost.keySet());
      for (String host : servicesByHost.keySet()) {
        Set<String> services = servicesByHost.get(host);
        if (services.size() > 1
            && services.stream().allMatch(name -> !name.isEmpty() && uses.count(name) == 1)) {
          split.machines.add(host);
          services.forEach(service -> split.machineByService.put(service, host));
        }
      }
    }
    return split;
  }

  /** The machines that are split. */
  static final class Split {
    private final Set<String> machines = new HashSet<>();
    private final Map<String, String> machineByService = new HashMap<>();

    boolean has(String host) {
      return machines.contains(host);
    }

    @Nullable String machineOf(String service) {
      return machineByService.get(service);
    }

    /** What the page calls this end of a call. data.js does the same for the hops. */
    String nameOf(String host, String service) {
      if (!has(host)) {
        return host;
      }
      return host.equals(machineOf(service)) ? service : host + OTHER_PROGRAMS;
    }
  }
}

package io.chainstitch.analytics.diagnosis;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multiset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The hosts of a comparison by name, and who calls whom. */
final class Hosts {
  final Map<String, HostCalls> byName = new TreeMap<>();
  private final ListMultimap<String, HostCalls> callees = LinkedListMultimap.create();

  /** A machine that served on only one port loses the port from its name, also as a caller. */
  Hosts(Collection<HostCalls> all) {
    Multiset<String> services = HashMultiset.create();
    all.forEach(host -> services.add(host.machine));
    Map<String, String> shortened = new HashMap<>();
    for (HostCalls host : all) {
      if (services.count(host.machine) == 1 && !host.fullName.equals(host.machine)) {
        host.name = host.machine;
        shortened.put(host.fullName, host.machine);
      }
      byName.put(host.name, host);
    }
    for (HostCalls host : byName.values()) {
      for (String caller : new ArrayList<>(host.byCaller.keySet())) {
        host.renameCaller(caller, shortened.getOrDefault(caller, caller));
      }
      host.byCaller.keySet().forEach(caller -> callees.put(caller, host));
    }
  }

  /** The names of these hosts, and of all that they call, however indirectly. */
  Set<String> beneath(Predicate<HostCalls> tops) {
    Deque<HostCalls> open = new ArrayDeque<>();
    byName.values().stream().filter(tops).forEach(open::add);
    Set<String> names = new HashSet<>();
    while (!open.isEmpty()) {
      HostCalls host = open.remove();
      if (names.add(host.name)) {
        open.addAll(callees.get(host.name));
      }
    }
    return names;
  }

  /** The callee that added most time to a host's calls; null if none got slower. */
  @Nullable HostCalls mostDelaying(String caller) {
    HostCalls worst = null;
    double mostMs = 0;
    for (HostCalls callee : callees.get(caller)) {
      double addedMs = callee.byCaller.getOrDefault(caller, new Contrast()).addedLatencyMs();
      if (addedMs > mostMs && !callee.name.equals(caller)) {
        worst = callee;
        mostMs = addedMs;
      }
    }
    return worst;
  }
}

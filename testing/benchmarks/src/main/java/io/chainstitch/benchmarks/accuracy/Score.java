package io.chainstitch.benchmarks.accuracy;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * How well chosen parents agree with recorded ones.
 *
 * @param links the share of the calls with a recorded parent that were given that parent
 * @param chains the share of the recorded chains of more than one call that came out with exactly
 *     their calls and links
 */
record Score(double links, double chains) {
  /** Both maps give the parent's id for a call's id, and "" for a root. */
  static Score of(Map<String, String> recorded, Map<String, String> chosen) {
    Map<String, String> roots = roots(recorded);
    Set<String> chains = new HashSet<>();
    Set<String> spoiled = new HashSet<>();
    int links = 0;
    int rightLinks = 0;
    for (Map.Entry<String, String> call : recorded.entrySet()) {
      String parent = chosen.getOrDefault(call.getKey(), "");
      boolean right = parent.equals(call.getValue());
      if (!call.getValue().isEmpty()) {
        links++;
        rightLinks += right ? 1 : 0;
        chains.add(roots.get(call.getKey()));
      }
      if (!right) {
        // One chain has lost the call, and another has gained it.
        spoiled.add(roots.get(call.getKey()));
        spoiled.add(roots.getOrDefault(parent, ""));
      }
    }
    long rightChains = chains.stream().filter(root -> !spoiled.contains(root)).count();
    return new Score((double) rightLinks / links, (double) rightChains / chains.size());
  }

  private static Map<String, String> roots(Map<String, String> parents) {
    Map<String, String> roots = new HashMap<>();
    for (String id : parents.keySet()) {
      Set<String> path = new HashSet<>();
      String top = id;
      while (!roots.containsKey(top) && path.add(top) && !parents.getOrDefault(top, "").isEmpty()) {
        top = parents.getOrDefault(top, "");
      }
      String root = roots.getOrDefault(top, top);
      path.forEach(step -> roots.put(step, root));
    }
    return roots;
  }
}

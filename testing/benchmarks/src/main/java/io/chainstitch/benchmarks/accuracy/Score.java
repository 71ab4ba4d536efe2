package io.chainstitch.benchmarks.accuracy;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;

/**
 * How well chosen parents agree with recorded ones.
 *
 * @param links the share of the calls with a recorded parent that were given that parent
 * @param chains the share of the recorded chains of more than one call that came out with exactly
 *     their calls and links
 * @param slowest the same for the twentieth of those chains whose roots took longest
 * @param adopted the share of own calls that were given to another request, or NaN if there is none
 */
record Score(double links, double chains, double slowest, double adopted) {
  private static final int SLOWEST_OF = 20;

  /** A root's chosen parent is "". A call that has no entry was not found, and is wrong. */
  static Score of(Truth truth, Map<String, String> chosen, ToLongFunction<String> latency) {
    Map<String, String> recorded = new HashMap<>(truth.parents());
    int adopted = 0;
    for (String id : truth.own()) {
      String parent = chosen.getOrDefault(id, "");
      if (parent.isEmpty()) {
        recorded.put(id, "");
      } else if (!parent.equals(recorded.get(id))) {
        adopted++;
      }
    }
    Map<String, String> roots = new Truth(recorded, truth.own()).roots();
    Set<String> chains = new HashSet<>();
    Set<String> spoiled = new HashSet<>();
    int links = 0;
    int rightLinks = 0;
    for (Map.Entry<String, String> call : recorded.entrySet()) {
      String parent = chosen.get(call.getKey());
      boolean right = call.getValue().equals(parent);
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
    List<String> slowest =
        chains.stream()
            .sorted(Comparator.comparingLong(latency).reversed().thenComparing(root -> root))
            .limit((chains.size() + SLOWEST_OF - 1) / SLOWEST_OF)
            .toList();
    return new Score(
        (double) rightLinks / links,
        shareRight(chains, spoiled),
        shareRight(slowest, spoiled),
        (double) adopted / truth.own().size());
  }

  private static double shareRight(Collection<String> chains, Set<String> spoiled) {
    return (double) chains.stream().filter(root -> !spoiled.contains(root)).count() / chains.size();
  }
}

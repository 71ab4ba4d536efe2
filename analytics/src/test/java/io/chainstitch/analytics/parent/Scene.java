package io.chainstitch.analytics.parent;

import io.chainstitch.analytics.chain.Chaining;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.link.Rule;
import io.chainstitch.proto.ChainWire.Chain;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Made-up calls, in milliseconds. A child's id is that of its true parent, a slash, and more. */
public final class Scene {
  final Random random = new Random(1);
  final List<Call> calls = new ArrayList<>();

  static DetailsBuilder op(String operation) {
    return Details.builder().operation(operation);
  }

  static DetailsBuilder op(String operation, int clue) {
    return op(operation).clues(new int[] {clue}, new int[0]);
  }

  /**
   * Over a minute of a host with every kind of evidence and a callee whose clock is 20 ms ahead. A
   * second host's children cannot be told apart, and a third is quiet and has a wrong clock too.
   */
  public static List<Call> withAllEvidence() {
    Scene scene = new Scene();
    for (int i = 0; i < 120; i++) {
      int order = scene.clue();
      double startMs = scene.between(0, 70_000);
      double nowMs = startMs + scene.between(1, 30);
      for (int query = 0; query < 3; query++) {
        DetailsBuilder details = op("query", order).connection("c" + i);
        nowMs = scene.add("p" + i + "/" + query, "b", "db", nowMs + 1, 5, details);
      }
      double ms = scene.between(5, 3_000);
      nowMs = scene.add("p" + i + "/x", "b", "ahead", nowMs + 21, ms, op("x", order)) - 20;
      scene.add("p" + i, "a", "b", startMs, nowMs + 1 - startMs, op("buy", order));
    }
    for (int i = 0; i < 70; i++) {
      scene.add("poll" + i, "b", "queue", 1_000.0 * i, 2, op("poll"));
      for (String twin : List.of("s" + i, "t" + i)) {
        scene.add(twin, "a", "twins", 1_000.0 * i + 3.5, 50, op("get"));
        scene.add("of " + twin, "twins", "db", 1_000.0 * i + scene.between(9, 20), 9, op("get"));
      }
    }
    for (int i = 0; i < 7; i++) {
      scene.add("rare" + i, "a", "quiet", 11_111.1 * i, 10, op("get"));
      scene.add("of rare" + i, "quiet", "ahead", 11_111.1 * i + 21, 8, op("get"));
    }
    return scene.calls;
  }

  /** Returns the call's end. */
  double add(String id, String src, String dst, double startMs, double ms, DetailsBuilder details) {
    long startUs = 1_000_000 + (long) (startMs * 1_000);
    long endUs = startUs + (long) (ms * 1_000);
    Call call = Call.of(id, src, dst, startUs / 1_000, endUs / 1_000 - startUs / 1_000);
    calls.add(details.startUs(startUs).endUs(endUs).attachTo(call));
    return startMs + ms;
  }

  double between(double least, double most) {
    return least + random.nextDouble() * (most - least);
  }

  int clue() {
    return random.nextInt(1 << 16);
  }

  List<Chain> chains() {
    return Chaining.ofCalls(Rule.DEFAULT, calls);
  }

  /** The ids of the roots that are flagged as a host's own. */
  List<String> own() {
    return chains().stream()
        .filter(chain -> chain.getFlagsList().contains(Chain.Flag.OWN))
        .map(Chain::getRootId)
        .toList();
  }

  double shareRight() {
    return shareRight(call -> call);
  }

  double shareRight(UnaryOperator<Call> form) {
    return Chaining.ofCalls(Rule.DEFAULT, calls.stream().map(form).toList()).stream()
        .flatMap(chain -> chain.getHopsList().stream())
        .filter(hop -> hop.getId().contains("/"))
        .mapToInt(hop -> hop.getId().replaceFirst("/[^/]*$", "").equals(hop.getParentId()) ? 1 : 0)
        .average()
        .orElseThrow();
  }
}

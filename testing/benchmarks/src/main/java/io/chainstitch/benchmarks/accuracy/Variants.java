package io.chainstitch.benchmarks.accuracy;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;

/** Harder forms of a recording, with the same true parents. */
final class Variants {
  /** No poll or load generator has this period. */
  private static final long BETWEEN_COPIES_US = 731_377;

  /** A value in more of the calls than this belongs to the application, and not to a request. */
  private static final double COMMON_SHARE = 0.01;

  private static final int CLUES = 1 << 16;

  private Variants() {}

  /** Each host's clock is moved by up to so much, either way, and the calls that it timed too. */
  static Recording withClocksMoved(Recording recording, long mostMs, boolean byCaller, long seed) {
    Map<String, Call> calls = new HashMap<>();
    for (Call call : recording.calls().values()) {
      String host = byCaller ? call.srcHost() : call.dstHost();
      double share = new SplittableRandom(31 * seed + host.hashCode()).nextDouble(-1, 1);
      calls.put(call.id(), moved(call, Math.round(share * mostMs * 1_000)));
    }
    return new Recording(calls, recording.truth());
  }

  /**
   * The recording laid over itself, as if so many times the users had come. Each copy has its own
   * connections and rare values. Polls do not multiply.
   */
  static Recording laidOver(Recording recording, int copies) {
    Truth truth = recording.truth();
    Map<String, String> roots = truth.roots();
    Multiset<Integer> seen = HashMultiset.create();
    for (Call call : recording.calls().values()) {
      Arrays.stream(call.details().clues()).forEach(seen::add);
      Arrays.stream(call.details().replyClues()).forEach(seen::add);
    }
    double common = COMMON_SHARE * recording.calls().size();
    Recording all =
        new Recording(
            new HashMap<>(recording.calls()),
            new Truth(new HashMap<>(truth.parents()), new HashSet<>(truth.own())));
    for (int copy = 1; copy < copies; copy++) {
      String suffix = "/" + copy;
      int mask = new SplittableRandom(copy).nextInt(CLUES);
      IntUnaryOperator distinct = clue -> seen.count(clue) > common ? clue : clue ^ mask;
      for (Call call : recording.calls().values()) {
        String parent = truth.parents().get(call.id());
        if (parent != null && !truth.own().contains(roots.get(call.id()))) {
          String id = call.id() + suffix;
          all.calls().put(id, moved(copied(call, suffix, distinct), copy * BETWEEN_COPIES_US));
          all.truth().parents().put(id, parent.isEmpty() ? "" : parent + suffix);
          if (truth.own().contains(call.id())) {
            all.truth().own().add(id);
          }
        }
      }
    }
    return all;
  }

  static Call renamed(Call call, String id) {
    return Call.of(id, call.srcIp(), call.dstIp(), call.startMs(), call.latencyMs(), call.endMs())
        .withDetails(call.details());
  }

  private static Call copied(Call call, String suffix, IntUnaryOperator distinct) {
    Details details = call.details();
    return details.toBuilder()
        .connection(details.connection().isEmpty() ? "" : details.connection() + suffix)
        .clues(
            Arrays.stream(details.clues()).map(distinct).toArray(),
            Arrays.stream(details.replyClues()).map(distinct).toArray())
        .attachTo(renamed(call, call.id() + suffix));
  }

  private static Call moved(Call call, long byUs) {
    Details details = call.details();
    DetailsBuilder moved = details.toBuilder();
    long startMs = call.startMs() + Math.round(byUs / 1e3);
    long latencyMs = call.latencyMs();
    if (details.hasMicros()) {
      moved.startUs(details.startUs() + byUs).endUs(details.endUs() + byUs);
      startMs = Math.floorDiv(details.startUs() + byUs, 1_000);
      latencyMs = Math.floorDiv(details.endUs() + byUs, 1_000) - startMs;
    }
    return moved.attachTo(Call.of(call.id(), call.srcIp(), call.dstIp(), startMs, latencyMs));
  }
}

package io.chainstitch.analytics.figures;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Sorts subjects into one aggregate for each shard, to be sent on as partials. */
final class Sharded<A extends Aggregate> {
  private final Map<Integer, A> shards = new TreeMap<>();
  private final Supplier<A> empty;

  Sharded(Supplier<A> empty) {
    this.empty = empty;
  }

  A shardOf(Subject subject) {
    return shards.computeIfAbsent(subject.shard(), unused -> empty.get());
  }

  void sendTo(Stage stage, Window window, Consumer<Partial> out) {
    shards.forEach((shard, part) -> out.accept(Partial.of(new Slot(stage, window, shard), part)));
  }
}

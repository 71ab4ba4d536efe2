package io.chainstitch.analytics.figures;

import java.util.Comparator;

/** Where partials meet: one shard of one window, at one stage. */
final class Slot {
  /** Few, because every shard of every window costs a state entry and a timer. */
  static final int SHARD_BITS = 5;

  /** An order in which a slot closes after all that feed it. */
  static final Comparator<Slot> CLOSING_ORDER =
      Comparator.<Slot>comparingLong(slot -> slot.window.endMs())
          .thenComparing(slot -> slot.stage)
          .thenComparingInt(slot -> slot.shard);

  final Stage stage;
  final Window window;
  final int shard;

  Slot(Stage stage, Window window, int shard) {
    this.stage = stage;
    this.window = window;
    this.shard = shard;
  }

  /** The key of its state in Flink. */
  String key() {
    return stage.code + " " + window.startMs() + " " + window.endMs() + " " + shard;
  }

  /** Merges partials of this slot. */
  Aggregate merge(Iterable<Partial> partials, FigureSettings settings) {
    Aggregate aggregate = newAggregate(settings);
    for (Partial partial : partials) {
      aggregate.merge(partial.content());
    }
    return aggregate;
  }

  private Aggregate newAggregate(FigureSettings settings) {
    switch (stage) {
      case LATENCIES:
      case PORTS:
        return new SubjectLatencies(settings.maxOperations());
      case LINKS:
        return new LinkTotals(settings.top());
      case HOSTS:
        return new HostTotals(settings.top());
      case RANKING:
        return new Ranking(TopTable.withCode(shard), settings.top());
      case PULSE:
        return new Pulse();
      case SAMPLE:
        return new ChainSample();
      default:
        throw new IllegalStateException(stage + " is not aggregated");
    }
  }
}

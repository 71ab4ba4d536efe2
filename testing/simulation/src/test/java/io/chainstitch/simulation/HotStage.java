package io.chainstitch.simulation;

import io.chainstitch.flink.Channels;
import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.Output;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;

/** The detector's operator for hot hosts, which lags behind the one that feeds it. */
final class HotStage {
  final Operators operators;

  private final World world;
  private final Channels<Output> channels;
  private long committedParcels;

  /** It always starts empty, so a history fails if the operator needs any state. */
  HotStage(World world, Operators senders, OneInputStreamOperator<Parcel, Output> operator)
      throws Exception {
    this.world = world;
    operators = new Operators(operator, senders.all.size(), null);
    channels = new Channels<>(senders, operators);
  }

  void step() throws Exception {
    operators.setClock(world.nowMs);
    channels.deliver(world.random, world.between(0, 20));
  }

  /** A barrier comes behind all that was sent. */
  void checkpoint() throws Exception {
    channels.deliver(world.random, Integer.MAX_VALUE);
    operators.snapshot(world.nowMs);
    if (hasUncommittedWork()) {
      world.seen.add(World.Event.HOT_HOST);
    }
    committedParcels = channels.parcels();
  }

  boolean hasUncommittedWork() {
    return channels.parcels() > committedParcels;
  }
}

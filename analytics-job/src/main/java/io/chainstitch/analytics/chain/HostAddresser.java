package io.chainstitch.analytics.chain;

import io.chainstitch.analytics.parent.ParentChooser;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.util.Collector;

/** Sends each side to the shard of its host, and the detector's rule and flushes to every shard. */
final class HostAddresser implements FlatMapFunction<EdgeEvent, Parcel> {
  static final int SIDE = 0;
  static final int RULE = 1;
  static final int FLUSH = 2;

  private static final long serialVersionUID = 1L;
  private static final int USUAL_ENTRY_BYTES = 160;

  private final Shards shards;
  private final int keyGroups;

  HostAddresser(Shards shards, int keyGroups) {
    this.shards = shards;
    this.keyGroups = keyGroups;
  }

  @Override
  public void flatMap(EdgeEvent event, Collector<Parcel> out) {
    Side side = event.side();
    Rule rule = event.rule();
    ByteWriter bytes = new ByteWriter(USUAL_ENTRY_BYTES);
    if (side != null) {
      ParentChooser.writeEntry(side, bytes);
      int key = shards.keyOf(side.hostHash());
      out.collect(new Parcel(key, SIDE, side.call().startMs(), bytes.toByteArray()));
    } else if (rule != null) {
      bytes.writeVarLong(rule.maxLatencyMs()).writeVarLong(rule.clockSkewMs());
      toEveryShard(RULE, 0, bytes.toByteArray(), out);
    } else if (event.isFlush()) {
      toEveryShard(FLUSH, event.timeMs(), new byte[0], out);
    }
  }

  private void toEveryShard(int kind, long timeMs, byte[] bytes, Collector<Parcel> out) {
    for (int group = 0; group < keyGroups; group++) {
      out.collect(new Parcel(shards.keyOfGroup(group), kind, timeMs, bytes));
    }
  }
}

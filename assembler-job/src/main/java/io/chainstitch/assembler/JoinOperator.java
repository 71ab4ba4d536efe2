package io.chainstitch.assembler;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.SliceOperator;
import io.chainstitch.flink.SliceStore;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Side;
import io.chainstitch.options.Topic;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Joins the two sides of each call when the markers say that both are there.
 *
 * <p>Sides are matched on the call and not its id, because different calls may share an id.
 */
final class JoinOperator extends SliceOperator<Output> {
  private static final long serialVersionUID = 1L;

  /** A side waits for seconds only, so with this much room few go through the backend at all. */
  private static final long HEAP_BYTES = 64L << 20;

  private transient SliceStore sides;
  private transient Orphans orphans;
  private transient Counter results;
  private transient Counter incomplete;
  private transient Counter unsealed;

  /** The results of the last seal, as a guess at the next one's. */
  private transient int lastJoined;

  @Override
  public void open() throws Exception {
    super.open();
    sides = openStore("sides", HEAP_BYTES);
    orphans = new Orphans(getRuntimeContext(), this::write, this::writeIncomplete);
    orphans.useTimers(
        getInternalTimerService("orphans", VoidNamespaceSerializer.INSTANCE, orphans));
    Metrics metrics = new Metrics(getMetricGroup());
    results = metrics.counter("results");
    incomplete = metrics.counter("resultsIncomplete");
    unsealed = metrics.counter("callsUnsealed");
    metrics.gauge("sidesHeld", sides::entries);
    metrics.gauge("bytesHeld", this::bytesHeld);
  }

  @Override
  public void processElement(StreamRecord<Parcel> element) throws Exception {
    Parcel parcel = element.getValue();
    if (parcel.timeMs() >= frontierMs()) {
      file(sides, parcel.timeMs(), parcel::writeContentsTo);
    } else {
      orphans.join(Side.read(parcel.contents()), frontierMs());
    }
  }

  @Override
  protected void seal(long sliceMs, long limitMs) throws Exception {
    Map<Call, Side> singles = new HashMap<>(2 * lastJoined);
    lastJoined = 0;
    for (ByteReader run : sides.take(sliceMs)) {
      while (run.hasMore()) {
        Side side = Side.read(run);
        Side other = singles.putIfAbsent(side.call(), side);
        if (other != null && other.role() != side.role()) {
          singles.remove(side.call());
          lastJoined++;
          write(LinkedCall.join(side, other));
        }
      }
    }
    for (Side single : singles.values()) {
      if (single.call().endMs() >= limitMs) {
        file(sides, single.call().endMs(), single::writeTo);
      } else if (frontierMs() != Long.MAX_VALUE) {
        orphans.join(single, frontierMs());
      } else {
        // Only a backfill reaches the end of time. A live detector had not written the other side.
        unsealed.inc();
      }
    }
  }

  private void writeIncomplete(Side only) {
    incomplete.inc();
    write(LinkedCall.incomplete(only));
  }

  private void write(LinkedCall result) {
    results.inc();
    emit(new Output(Topic.RESULTS, result.call().idBytes(), result.toBytes()));
  }
}

package io.chainstitch.analytics.chain;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.flink.SliceOperator;
import io.chainstitch.flink.SliceStore;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.time.Slices;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.FlinkRuntimeException;

/** One round of the {@link Stitcher}. Whole chains leave by the side; pieces go to the next. */
final class StitchOperator extends SliceOperator<Parcel> {
  private static final long serialVersionUID = 1L;

  private final int round;
  private final Shards shards;

  private transient SliceStore links;
  private transient LinkBatches nextRound;
  private transient Stitcher stitcher;
  private transient Counter chains;
  private transient Counter hops;
  private transient Counter truncated;
  private transient Counter headless;

  /** Rounds count from 1 to {@link Chains#ROUNDS}. */
  StitchOperator(int round, Shards shards) {
    this.round = round;
    this.shards = shards;
  }

  /** Slices are dealt out to the shards, except in the last round. */
  static int keyOf(int round, long sliceMs, Shards shards) {
    return shards.keyOf(round == Chains.ROUNDS ? 0 : Long.hashCode(sliceMs / Slices.LENGTH_MS));
  }

  @Override
  public void open() throws Exception {
    super.open();
    links = openStore("links");
    nextRound = new LinkBatches(sliceMs -> keyOf(round + 1, sliceMs, shards), this::emit);
    stitcher = new Stitcher(kind(), this::hold, nextRound, this::write);
    Metrics metrics = new Metrics(getMetricGroup());
    chains = metrics.counter("chains");
    hops = metrics.counter("hops");
    truncated = metrics.counter("chainsTruncated");
    headless = metrics.counter("chainsHeadless");
  }

  @Override
  public void processElement(StreamRecord<Parcel> element) {
    Parcel parcel = element.getValue();
    hold(parcel.timeMs(), parcel::writeContentsTo);
  }

  @Override
  protected void seal(long sliceMs, long limitMs) throws Exception {
    stitcher.seal(sliceMs, links.take(sliceMs), limitMs);
    nextRound.flush();
  }

  private Stitcher.Round kind() {
    if (round <= Chains.QUICK_ROUNDS) {
      return Stitcher.Round.QUICK;
    }
    return round < Chains.ROUNDS ? Stitcher.Round.PATIENT : Stitcher.Round.LAST;
  }

  private void hold(long timeMs, Consumer<ByteWriter> entries) {
    try {
      file(links, timeMs, entries);
    } catch (Exception e) {
      throw new FlinkRuntimeException("cannot store a link", e);
    }
  }

  private void write(Chain chain) {
    hops.inc(chain.getHopsCount());
    if (chain.getPart() == 0) {
      chains.inc();
      truncated.inc(chain.getHopsCount() < chain.getHopCount() ? 1 : 0);
      headless.inc(chain.getFlagsList().contains(Chain.Flag.HEADLESS) ? 1 : 0);
    }
    output.collect(Chains.WHOLE, new StreamRecord<>(chain.toByteArray()));
  }
}

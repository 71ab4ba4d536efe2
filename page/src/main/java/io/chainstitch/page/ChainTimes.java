package io.chainstitch.page;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.primitives.Longs;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import org.HdrHistogram.Histogram;

/**
 * The total times of all chains, by when they started. The percentiles of hosts' windows cannot be
 * combined into those of all traffic, so these are counted anew, to within 0.1%.
 */
final class ChainTimes {
  private static final int MIN_STEPS = 24;
  private static final int MAX_STEPS = 120;
  private static final int CHAINS_PER_STEP = 20;
  private static final int SIGNIFICANT_DIGITS = 3;
  private static final long MAX_MS = 1L << 53;
  private static final long OWN = 0;

  private final Timeline<Histogram> timeline = new Timeline<>(1_000, MAX_STEPS, ChainTimes::merge);

  private long ownChains;

  /** All that is needed of a chain, as one small number. */
  static long pack(Chain chain) {
    return chain.getFlagsList().contains(Chain.Flag.OWN)
        ? OWN
        : 1 + Longs.constrainToRange(chain.getTotalMs(), 0, MAX_MS);
  }

  /** A host's own call, such as a poll, kept no client waiting. Its chain is only counted. */
  void add(long startMs, long packed) {
    if (packed == OWN) {
      ownChains++;
    } else {
      timeline.at(startMs, ChainTimes::empty).recordValue(packed - 1);
    }
  }

  void writeTo(PageData data) throws IOException {
    Histogram all = empty();
    timeline.values().forEach(all::add);
    data.field("chain_totals", json -> write(all, json));
    data.field("own_chains", json -> json.writeNumber(ownChains));
    // Percentiles of a handful of chains are noise, so thin traffic gets longer steps.
    long steps =
        Longs.constrainToRange(all.getTotalCount() / CHAINS_PER_STEP, MIN_STEPS, MAX_STEPS);
    data.field(
        "chain_timeline", json -> timeline.coarsenedTo((int) steps).write(json, ChainTimes::write));
  }

  private static Histogram empty() {
    return new Histogram(SIGNIFICANT_DIGITS);
  }

  private static Histogram merge(Histogram one, Histogram other) {
    Histogram both = empty();
    both.add(one);
    both.add(other);
    return both;
  }

  private static void write(Histogram times, JsonGenerator json) throws IOException {
    json.writeStartObject();
    json.writeNumberField("chains", times.getTotalCount());
    json.writeNumberField("p50", times.getValueAtPercentile(50));
    json.writeNumberField("p95", times.getValueAtPercentile(95));
    json.writeNumberField("p99", times.getValueAtPercentile(99));
    json.writeEndObject();
  }
}

package io.chainstitch.page;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.primitives.Longs;
import io.chainstitch.call.Outcome;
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

  private final Timeline<Step> timeline = new Timeline<>(1_000, MAX_STEPS, Step::plus);

  private long ownChains;

  /** All that is needed of a chain, as one small number. */
  static long pack(Chain chain) {
    return chain.getFlagsList().contains(Chain.Flag.OWN)
        ? OWN
        : 2 * (1 + Longs.constrainToRange(chain.getTotalMs(), 0, MAX_MS))
            + (chain.getHopsList().stream().anyMatch(Outcome::hasFailed) ? 1 : 0);
  }

  /** A host's own call, such as a poll, kept no client waiting. Its chain is only counted. */
  void add(long startMs, long packed) {
    if (packed == OWN) {
      ownChains++;
    } else {
      Step step = timeline.at(startMs, Step::new);
      step.times.recordValue(packed / 2 - 1);
      step.failed += packed % 2;
    }
  }

  void writeTo(PageData data) throws IOException {
    Step all = timeline.values().stream().reduce(new Step(), Step::plus);
    data.field("chain_totals", all::write);
    data.field("own_chains", json -> json.writeNumber(ownChains));
    // Percentiles of a handful of chains are noise, so thin traffic gets longer steps.
    long steps =
        Longs.constrainToRange(all.times.getTotalCount() / CHAINS_PER_STEP, MIN_STEPS, MAX_STEPS);
    data.field(
        "chain_timeline", json -> timeline.coarsenedTo((int) steps).write(json, Step::write));
  }

  private static final class Step {
    final Histogram times = new Histogram(SIGNIFICANT_DIGITS);

    /** The chains with a call that failed. */
    long failed;

    Step plus(Step other) {
      Step both = new Step();
      both.times.add(times);
      both.times.add(other.times);
      both.failed = failed + other.failed;
      return both;
    }

    void write(JsonGenerator json) throws IOException {
      json.writeStartObject();
      json.writeNumberField("chains", times.getTotalCount());
      json.writeNumberField("errors", failed);
      json.writeNumberField("p50", times.getValueAtPercentile(50));
      json.writeNumberField("p95", times.getValueAtPercentile(95));
      json.writeNumberField("p99", times.getValueAtPercentile(99));
      json.writeEndObject();
    }
  }
}

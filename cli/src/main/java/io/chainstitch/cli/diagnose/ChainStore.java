package io.chainstitch.cli.diagnose;

import com.google.common.collect.Iterables;
import io.chainstitch.analytics.chain.DirectChains;
import io.chainstitch.analytics.diagnosis.Illustration;
import io.chainstitch.analytics.diagnosis.PeriodComparison;
import io.chainstitch.call.Call;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.Rule;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.DiagnosisWire.Diagnosis;
import io.chainstitch.time.TimeRange;
import java.time.Instant;
import java.util.Comparator;
import java.util.LongSummaryStatistics;
import org.jspecify.annotations.Nullable;

/** Chains, on disk if they are many, for the two passes of a diagnosis. */
public final class ChainStore implements AutoCloseable {
  private final ExternalSort<Chain> chains =
      new ExternalSort<>(
          Chain::getStartAtMs,
          Comparator.comparing(Chain::getRootId).thenComparingInt(Chain::getPart),
          (chain, out) -> out.writeBytes(chain.toByteArray()),
          in -> in.readMessage(Chain.parser()));
  private final LongSummaryStatistics endsMs = new LongSummaryStatistics();

  public void add(Chain chain) {
    chains.add(chain);
    chain.getHopsList().forEach(hop -> endsMs.accept(hop.getStartAtMs() + hop.getLatencyMsec()));
  }

  /** Adds the chains of all the calls in the files. */
  public void addAll(CallFiles files, RuleOptions options) {
    try (ExternalSort<Call> sorted = files.sorted(options)) {
      addAll(files.noting(sorted), options.rule());
    }
  }

  void addAll(Iterable<Call> sorted, Rule rule) {
    DirectChains builder = new DirectChains(rule, this::add);
    DirectLinker.link(rule, sorted, builder::add);
    builder.finish();
  }

  /** The times at which the calls end. */
  public TimeRange span() {
    if (endsMs.getCount() == 0) {
      throw new CommandFailure("there are no calls to diagnose");
    }
    return new TimeRange(endsMs.getMin(), endsMs.getMax() + 1);
  }

  /** Compares a period with all other calls. */
  public Diagnosis diagnose(TimeRange period) {
    return diagnose(period, TimeRange.ALL, null);
  }

  /** Compares a period with the other chains that start in the context. */
  Diagnosis diagnose(TimeRange wanted, TimeRange context, @Nullable Alert alert) {
    TimeRange span = span();
    TimeRange period =
        new TimeRange(
            wanted.hasStart() ? wanted.fromMs() : span.fromMs(),
            wanted.hasEnd() ? wanted.toMs() : span.toMs());
    Iterable<Chain> used =
        Iterables.filter(chains, chain -> context.contains(chain.getStartAtMs()));
    PeriodComparison comparison = new PeriodComparison(period);
    used.forEach(comparison::add);
    if (comparison.callsDuring() == 0 || comparison.callsBefore() == 0) {
      throw new CommandFailure(
          "no call lies %s the period, so there is nothing to compare: the calls end from %s to %s"
              .formatted(
                  comparison.callsDuring() == 0 ? "in" : "outside",
                  Instant.ofEpochMilli(span.fromMs()),
                  Instant.ofEpochMilli(span.toMs() - 1)));
    }
    Diagnosis ranked = alert == null ? comparison.diagnose() : comparison.diagnose(alert);
    Illustration illustration = new Illustration(ranked);
    if (ranked.getSuspectsCount() > 0) {
      used.forEach(illustration::add);
    }
    return illustration.finish();
  }

  @Override
  public void close() {
    chains.close();
  }
}

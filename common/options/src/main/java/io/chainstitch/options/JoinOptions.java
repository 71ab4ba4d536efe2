package io.chainstitch.options;

import com.google.common.collect.ImmutableList;
import io.chainstitch.join.CallJoin;
import io.chainstitch.join.SpanJoin;
import io.chainstitch.join.TwinJoin;
import io.chainstitch.link.Rule;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the records from the two ends of a request become one call. */
public final class JoinOptions {
  @Option(
      names = "--merge-twins",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description =
          "Makes one call of two records with the same hosts, whose starts and ends are each this"
              + " close, such as 5ms.")
  private @Nullable Long twinsWithinMs;

  @Option(
      names = "--span-skew",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description = "How far outside its parent span a span may start and find it (default: 5s).")
  private long spanSkewMs = 5_000;

  public SpanJoin spans(Rule rule) {
    return new SpanJoin(rule, spanSkewMs);
  }

  public boolean mergesTwins() {
    return twinsWithinMs != null;
  }

  /** The joins of twins, in the order in which a call passes them. Empty by default. */
  public List<CallJoin> twins(Rule rule) {
    if (twinsWithinMs == null) {
      return ImmutableList.of();
    }
    TwinJoin twins = new TwinJoin(rule, twinsWithinMs);
    return ImmutableList.of(twins, twins.ofForwarded());
  }
}

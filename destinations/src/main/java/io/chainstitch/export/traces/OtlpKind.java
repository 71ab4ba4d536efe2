package io.chainstitch.export.traces;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.HttpSettings;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.api.Target;
import java.util.EnumSet;
import java.util.Set;

/** {@code otlp}: chains as traces, for whatever takes OTLP over HTTP. */
public final class OtlpKind implements Kind {
  @Override
  public String name() {
    return "otlp";
  }

  @Override
  public Set<Feed> feeds() {
    return EnumSet.of(Feed.CHAINS);
  }

  @Override
  public Destination.Factory configure(Target target) {
    HttpSettings http = new HttpSettings(target);
    return context -> new Otlp(http.open());
  }

  /** As spans this is about three times as much, and a collector may pass on 4 MB at most. */
  @Override
  public int maxBatchBytes() {
    return 512 << 10;
  }
}

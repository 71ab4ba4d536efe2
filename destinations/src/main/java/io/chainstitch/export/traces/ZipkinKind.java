package io.chainstitch.export.traces;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.HttpSettings;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.api.Target;
import java.util.EnumSet;
import java.util.Set;

/** {@code zipkin}: chains as traces, for Zipkin and whatever has its port. */
public final class ZipkinKind implements Kind {
  @Override
  public String name() {
    return "zipkin";
  }

  @Override
  public Set<Feed> feeds() {
    return EnumSet.of(Feed.CHAINS);
  }

  @Override
  public Destination.Factory configure(Target target) {
    HttpSettings http = new HttpSettings(target);
    return context -> new Zipkin(http.open());
  }

  /** As JSON this is about five times as much, and Zipkin takes 10 MB. */
  @Override
  public int maxBatchBytes() {
    return 512 << 10;
  }
}

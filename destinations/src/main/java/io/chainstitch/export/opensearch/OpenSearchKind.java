package io.chainstitch.export.opensearch;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.HttpSettings;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.api.Target;
import java.util.EnumSet;
import java.util.Set;

/** {@code opensearch}: top tables, for OpenSearch and Elasticsearch. */
public final class OpenSearchKind implements Kind {
  @Override
  public String name() {
    return "opensearch";
  }

  @Override
  public Set<Feed> feeds() {
    return EnumSet.of(Feed.TRAFFIC, Feed.FIGURES);
  }

  @Override
  public Destination.Factory configure(Target target) {
    HttpSettings http = new HttpSettings(target);
    return context -> new OpenSearch(http.open(), context.pipeline());
  }

  /** As documents this is some twenty times as much. */
  @Override
  public int maxBatchBytes() {
    return 128 << 10;
  }
}

package io.chainstitch.export.channels;

import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Kind;
import java.util.EnumSet;
import java.util.Set;

/** A kind of destination that tells people of alerts. */
public interface ChannelKind extends Kind {
  @Override
  default Set<Feed> feeds() {
    return EnumSet.of(Feed.ALERTS);
  }

  /** A rate limit and a digest are the whole channel's. */
  @Override
  default boolean isSingle() {
    return true;
  }

  /** A storm in one batch makes the fewest digests. */
  @Override
  default int maxBatchRecords() {
    return 10_000;
  }

  @Override
  default int maxBatchBytes() {
    return 4 << 20;
  }
}

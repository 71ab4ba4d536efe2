package io.chainstitch.export.clickhouse;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.HttpSettings;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.api.Target;
import java.util.EnumSet;
import java.util.Set;

/** {@code clickhouse}: calls, hops, figures and alerts as tables. */
public final class ClickHouseKind implements Kind {
  public static final String MAX_TAG_COLUMNS = "max-tag-columns";

  private static final long DAY_MS = 86_400_000;

  /** A TTL is a time in 32 bits of seconds, and one that wraps round deletes at once. */
  private static final long MAX_RETENTION_DAYS = 10_000;

  @Override
  public String name() {
    return "clickhouse";
  }

  @Override
  public Set<Feed> feeds() {
    return EnumSet.of(Feed.CALLS, Feed.CHAINS, Feed.FIGURES, Feed.ALERTS);
  }

  @Override
  public Destination.Factory configure(Target target) {
    HttpSettings http = new HttpSettings(target);
    String database = target.setting("database");
    String cluster = target.setting("cluster");
    long retentionSeconds = retentionSeconds(target);
    int maxTagColumns = target.count(MAX_TAG_COLUMNS, 200);
    return context ->
        new ClickHouse(
            http.open(),
            context,
            new Layout(database == null ? context.pipeline() : database, cluster),
            retentionSeconds,
            maxTagColumns);
  }

  /** Each insert makes a part that must be merged, so they are few and large. */
  @Override
  public int maxBatchRecords() {
    return 50_000;
  }

  @Override
  public int maxBatchBytes() {
    return 12 << 20;
  }

  private static long retentionSeconds(Target target) {
    String text = target.setting("retention");
    if (text == null || text.equals("off")) {
      return text == null ? Schema.AS_IT_IS : Schema.FOR_EVER;
    }
    long ms = target.durationMs("retention", 0);
    if (ms < 1_000 || ms > MAX_RETENTION_DAYS * DAY_MS) {
      throw target.error("retention must be from 1s to " + MAX_RETENTION_DAYS + "d, or off");
    }
    return ms / 1_000;
  }
}

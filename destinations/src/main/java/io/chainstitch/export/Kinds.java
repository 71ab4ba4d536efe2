package io.chainstitch.export;

import static io.chainstitch.export.api.Feed.ALERTS;
import static io.chainstitch.export.api.Feed.CALLS;
import static io.chainstitch.export.api.Feed.CHAINS;
import static io.chainstitch.export.api.Feed.FIGURES;
import static io.chainstitch.export.api.Feed.TRAFFIC;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Lists;
import io.chainstitch.export.alertmanager.Alertmanager;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.clickhouse.ClickHouse;
import io.chainstitch.export.dingtalk.Robot;
import io.chainstitch.export.opensearch.OpenSearch;
import io.chainstitch.export.smtp.Mailer;
import io.chainstitch.export.traces.Otlp;
import io.chainstitch.export.traces.Zipkin;
import io.chainstitch.export.webhook.Webhook;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.Suggestions;
import java.util.List;

/** Every kind of destination, with the most records and bytes of its batches. */
public final class Kinds {
  private static final ImmutableList<Kind> ALL =
      ImmutableList.of(
          // Each insert makes a part that must be merged, so they are few and large.
          new Kind(
              "clickhouse", ClickHouse::setUp, 50_000, 12 << 20, CALLS, CHAINS, FIGURES, ALERTS),
          // As documents this is some twenty times as much.
          new Kind("opensearch", OpenSearch::setUp, 1_000, 128 << 10, TRAFFIC, FIGURES),
          // Five times as much in JSON and three in OTLP, where servers take 10 MB and 4 MB.
          new Kind("zipkin", Zipkin::setUp, 1_000, 512 << 10, CHAINS),
          new Kind("otlp", Otlp::setUp, 1_000, 512 << 10, CHAINS),
          // An alert that started before this export did must be kept active too.
          channel("alertmanager", Alertmanager::setUp).rebuildingState(),
          channel("smtp", Mailer::setUp),
          channel("dingtalk", Robot::setUp),
          channel("webhook", Webhook::setUp));

  private Kinds() {}

  public static List<String> names() {
    return Lists.transform(ALL, kind -> kind.name);
  }

  public static Kind named(String name) {
    if (!names().contains(name)) {
      // What stands before the first = may be most of a URL, so it is not repeated.
      throw new UsageException(
          "--export must be KIND=URL, where KIND is one of "
              + String.join(", ", names())
              + Suggestions.didYouMean(name, names()));
    }
    return ALL.get(names().indexOf(name));
  }

  /** A storm in one batch makes the fewest digests. */
  private static Kind channel(String name, Kind.Setup setup) {
    return new Kind(name, setup, 10_000, 4 << 20, ALERTS);
  }
}

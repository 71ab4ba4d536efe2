package io.chainstitch.export;

import com.google.common.collect.ImmutableList;
import io.chainstitch.export.alertmanager.AlertmanagerKind;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.clickhouse.ClickHouseKind;
import io.chainstitch.export.dingtalk.DingTalkKind;
import io.chainstitch.export.opensearch.OpenSearchKind;
import io.chainstitch.export.smtp.SmtpKind;
import io.chainstitch.export.traces.OtlpKind;
import io.chainstitch.export.traces.ZipkinKind;
import io.chainstitch.export.webhook.WebhookKind;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.Suggestions;
import java.util.List;
import java.util.stream.Collectors;

/** Every kind of destination. */
public final class Kinds {
  private static final ImmutableList<Kind> ALL =
      ImmutableList.<Kind>builder()
          .add(new ClickHouseKind())
          .add(new OpenSearchKind())
          .add(new ZipkinKind())
          .add(new OtlpKind())
          .add(new AlertmanagerKind())
          .add(new SmtpKind())
          .add(new DingTalkKind())
          .add(new WebhookKind())
          .build();

  private Kinds() {}

  public static List<String> names() {
    return ALL.stream().map(Kind::name).collect(Collectors.toList());
  }

  public static Kind named(String name) {
    for (Kind kind : ALL) {
      if (kind.name().equals(name)) {
        return kind;
      }
    }
    // What stands before the first = may be most of a URL, so it is not repeated.
    throw new UsageException(
        "--export must be KIND=URL, where KIND is one of "
            + String.join(", ", names())
            + Suggestions.didYouMean(name, names()));
  }
}

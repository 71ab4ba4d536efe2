package io.chainstitch.options;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The export job's flags, as they were given. */
public final class DestinationOptions {
  @Option(
      names = "--export",
      paramLabel = "KIND=URL",
      description =
          "Sends to one of: clickhouse, opensearch, zipkin, otlp, alertmanager, smtp, dingtalk,"
              + " webhook. May be repeated.")
  public List<String> exports = new ArrayList<>();

  @Option(
      names = "--max-tag-columns",
      paramLabel = "N",
      description = "The most tags that get a column in ClickHouse (default: 200).")
  public @Nullable String maxTagColumns;
}

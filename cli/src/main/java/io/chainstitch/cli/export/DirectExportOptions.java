package io.chainstitch.cli.export;

import io.chainstitch.export.ExportOptions;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.options.Converters;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code --export} for a command that makes its records itself, and has no topics. */
public final class DirectExportOptions {
  @Mixin private Destinations destinations;

  @Option(
      names = "--pipeline",
      paramLabel = "NAME",
      converter = Converters.KafkaName.class,
      description = "Names what is exported, such as the database (default: chainstitch).")
  private String pipeline = "chainstitch";

  /** Checks each destination now, so that a slip shows before a long run and not after. */
  public DirectExports open() {
    return open(false);
  }

  /** The same for an endless stream, which no destination may hold up. */
  public DirectExports openLive() {
    return open(true);
  }

  private DirectExports open(boolean isLive) {
    ExportOptions options = destinations.options;
    List<Route> routes = options.isEmpty() ? List.of() : options.routes(pipeline);
    routes.forEach(Route::check);
    return new DirectExports(routes, destinations.patienceMs(isLive), isLive);
  }
}

package io.chainstitch.export;

import io.chainstitch.export.api.Kind;
import io.chainstitch.export.clickhouse.ClickHouse;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.http.Target;
import io.chainstitch.options.DestinationOptions;
import io.chainstitch.options.UsageException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Mixin;

/** Where to export to: the same for the job and for the commands. */
public final class ExportOptions {
  @Mixin private DestinationOptions given;

  public boolean isEmpty() {
    return given.exports.isEmpty();
  }

  /** At least one, or a {@link UsageException}. It makes no connection. */
  public List<Route> routes(String pipeline) {
    if (given.exports.isEmpty()) {
      throw new UsageException(
          "--export KIND=URL is missing, such as --export clickhouse=http://localhost:8123");
    }
    List<Route> routes = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (String export : given.exports) {
      Route route = route(export, pipeline);
      if (!names.add(route.name())) {
        throw new UsageException(
            "--export names " + route + " twice; end each URL with a #name=NAME of its own");
      }
      routes.add(route);
    }
    return routes;
  }

  private Route route(String export, String pipeline) {
    int equals = export.indexOf('=');
    Kind kind = Kinds.named(equals < 0 ? export : export.substring(0, equals));
    Target target =
        new Target("--export " + kind.name, equals < 0 ? "" : export.substring(equals + 1));
    if (given.maxTagColumns != null) {
      target.setDefault(ClickHouse.MAX_TAG_COLUMNS, given.maxTagColumns);
    }
    return new Route(kind, target, pipeline);
  }
}

package io.chainstitch.cli.notify;

import io.chainstitch.export.ExportOptions;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.channels.Turns;
import io.chainstitch.export.delivery.Clock;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.export.delivery.GaveUpException;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.options.ConfigFile;
import io.chainstitch.options.Converters;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.proto.AlertWire.Alert;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code chainstitch notify}. */
@Command(
    name = "notify",
    description = "Sends a test alert through each channel, and says which ones took it.",
    footer = {
      "  chainstitch notify --export alertmanager=http://localhost:9093",
      "  chainstitch notify --config deploy/jobs.yaml --level critical"
    })
public final class NotifyCommand implements Callable<Integer> {
  private enum Level {
    INFO,
    WARNING,
    CRITICAL
  }

  @Mixin private ExportOptions exports;

  @Option(
      names = "--level",
      paramLabel = "LEVEL",
      description = "info (default), warning or critical. No channel's limits hold it back.")
  private Level level = Level.INFO;

  @Option(
      names = "--pipeline",
      paramLabel = "NAME",
      converter = Converters.KafkaName.class,
      description = "The name that the alert carries (default: ${DEFAULT-VALUE}).")
  private String pipeline = "chainstitch";

  @SuppressWarnings("UnusedVariable") // Main reads the file.
  @Option(
      names = ConfigFile.OPTION,
      paramLabel = "FILE.yaml",
      description = "The jobs' file of options. Its exports that are no channels are left out.")
  private @Nullable Path config;

  @Override
  public Integer call() throws InterruptedException {
    List<Route> channels =
        exports.isEmpty()
            ? List.of()
            : exports.routes(pipeline).stream()
                .filter(route -> route.feeds().equals(Set.of(Feed.ALERTS)))
                .toList();
    if (channels.isEmpty()) {
      throw new UsageException(
          "give --export KIND=URL, where KIND is alertmanager, smtp, dingtalk or webhook");
    }
    Alert test = Turns.test(level.name().toLowerCase(Locale.ROOT), System.currentTimeMillis());
    int status = ExitStatus.DONE;
    for (Route channel : channels) {
      List<String> problems = send(test, channel);
      if (problems.isEmpty()) {
        System.err.println("sent    " + channel);
      } else {
        System.err.println("failed  " + problems.get(0));
        status = ExitStatus.FAILED;
      }
    }
    return status;
  }

  /** Tries once, and returns what went wrong. */
  private static List<String> send(Alert test, Route channel) throws InterruptedException {
    Problems problems = new Problems(new ArrayList<>());
    try (Exporter exporter = new Exporter(channel, new byte[0], 0, problems, Clock.SYSTEM)) {
      exporter.add(Feed.ALERTS, new Item(test, test.getSinceMs()), test.getSerializedSize());
      exporter.finish();
    } catch (GaveUpException e) {
      problems.warn(String.valueOf(e.getMessage()));
    }
    return problems.texts();
  }

  private record Problems(List<String> texts) implements Exporter.Listener {
    @Override
    public void refused(Item item, String reason) {
      texts.add(0, reason);
    }

    @Override
    public void warn(String problem) {
      texts.add(problem.replaceFirst("; trying again$", ""));
    }
  }
}

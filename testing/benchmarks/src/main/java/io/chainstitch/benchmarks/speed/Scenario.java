package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.cli.generate.TrafficSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A measurement: its common options, and the printing of its figures. */
public abstract class Scenario implements Callable<Integer> {
  /** The standard stream: calls in a second of event time, and hosts. */
  static final int RATE = 20_000;

  static final int HOSTS = 1_000;
  static final long SEED = 1;

  @Option(names = "--quick", description = "Measure for a shorter time.")
  boolean quick;

  @Option(names = "--json", description = "Print the figures as one JSON object.")
  private boolean json;

  @Option(
      names = "--profile",
      paramLabel = "DIR",
      description = "Leave a JFR recording of each pipeline's TaskManager here.")
  private @Nullable Path profiles;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this.")
  boolean help;

  Scenario() {}

  abstract void measure(ObjectNode figures) throws Exception;

  @Override
  public final Integer call() throws Exception {
    ObjectNode figures = new ObjectMapper().createObjectNode();
    measure(figures);
    figures.put("cores", Runtime.getRuntime().availableProcessors());
    if (json) {
      System.out.println(figures);
    } else {
      print(figures, "");
    }
    return 0;
  }

  final Rig newRig() throws IOException {
    return new Rig(profiles);
  }

  static TrafficSettings standard(long calls) {
    return TrafficSettings.of(calls, RATE, HOSTS, SEED);
  }

  static double round(double value) {
    return Math.round(value * 100) / 100.0;
  }

  private static void print(JsonNode figures, String indent) {
    for (Map.Entry<String, JsonNode> figure : figures.properties()) {
      if (figure.getValue().isObject()) {
        System.out.println(indent + figure.getKey());
        print(figure.getValue(), indent + "  ");
      } else {
        System.out.printf("%-40s %s%n", indent + figure.getKey(), figure.getValue());
      }
    }
  }
}

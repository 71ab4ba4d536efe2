package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Streams;
import io.chainstitch.process.CommandFailure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option to measure another version in the same run, since a machine's own speed drifts. */
public final class OtherCheckout {
  @Option(
      names = "--against",
      paramLabel = "CHECKOUT",
      description = "Also measures this built checkout, on the same input.")
  private @Nullable Path root;

  public Optional<Path> root() {
    if (root != null && !Files.exists(root.resolve("cli/target/chainstitch-cli.jar"))) {
      throw new CommandFailure(root + " is no built checkout; run mvn -DskipTests package there");
    }
    return Optional.ofNullable(root).map(Path::toAbsolutePath);
  }

  /**
   * Adds how many times as fast this build is, by a rate and by the sum of an object's processor
   * times. On a machine that is shared, only the second means anything.
   */
  static void compare(ObjectNode ours, ObjectNode theirs, String rate, String cpu) {
    ours.putObject("times_as_fast")
        .put("by_rate", Scenario.round(ours.path(rate).asDouble() / theirs.path(rate).asDouble()))
        .put("by_cpu", Scenario.round(sum(theirs.path(cpu)) / sum(ours.path(cpu))));
  }

  private static double sum(JsonNode numbers) {
    return Streams.stream(numbers).mapToDouble(JsonNode::asDouble).sum();
  }
}

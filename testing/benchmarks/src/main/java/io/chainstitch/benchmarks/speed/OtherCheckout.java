package io.chainstitch.benchmarks.speed;

import io.chainstitch.process.CommandFailure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option to measure another version in the same run, since a machine's own speed drifts. */
final class OtherCheckout {
  @Option(
      names = "--against",
      paramLabel = "CHECKOUT",
      description = "Also measures this built checkout, on the same input.")
  private @Nullable Path root;

  Optional<Path> root() {
    if (root != null && !Files.exists(root.resolve("cli/target/chainstitch-cli.jar"))) {
      throw new CommandFailure(root + " is no built checkout; run mvn -DskipTests package there");
    }
    return Optional.ofNullable(root).map(Path::toAbsolutePath);
  }
}

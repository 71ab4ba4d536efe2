package io.chainstitch.options;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The traffic job's flags, as they were given. */
public final class NetworkOptions {
  @Option(names = "--network", paramLabel = "FILE.yaml", description = "The uplinks and tenants.")
  public @Nullable Path network;

  @Option(
      names = "--tenant-lookup",
      paramLabel = "URL",
      description = "An HTTP service that names the tenants that the file does not.")
  public @Nullable String lookup;

  @Option(
      names = "--tenant-timeout",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "How long a window's tables wait for that service (default: 5s).")
  public long timeoutMs = 5_000;

  @Option(
      names = "--tenant-requests",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "The most requests in flight to it (default: 16).")
  public int inFlight = 16;
}

package io.chainstitch.options;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How records become calls, in files and on topics alike. */
public final class ReadOptions {
  /** What a host is, where calls are made of spans. */
  public enum HostBy {
    SERVICE,
    INSTANCE
  }

  @Option(
      names = "--ignore-ports",
      description = "Takes ports off addresses. The named formats always do.")
  private boolean ignorePorts;

  @Option(
      names = "--inventory",
      paramLabel = "FILE",
      description = "Names the services, and the virtual addresses at which they are reached.")
  private @Nullable Path inventory;

  @Option(
      names = "--host-by",
      paramLabel = "WHAT",
      description = "For spans: a host is a service (default), or an instance's address.")
  private HostBy hostBy = HostBy.SERVICE;

  @Option(
      names = "--clue-key",
      paramLabel = "SECRET",
      description =
          "The key of the hashes that values travel as, or $${file:PATH} or $${env:NAME}. By"
              + " default one is made.")
  private @Nullable String clueKey;

  public @Nullable Secret clueKey() {
    return clueKey == null ? null : Secret.of(clueKey);
  }

  public boolean ignorePorts() {
    return ignorePorts;
  }

  public @Nullable Path inventory() {
    return inventory;
  }

  public HostBy hostBy() {
    return hostBy;
  }
}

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

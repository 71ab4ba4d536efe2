package io.chainstitch.options;

import io.chainstitch.time.Instants;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** How records become calls, in files and on topics alike. */
public final class ReadOptions {
  /** What a host is, where calls are made of spans. */
  public enum HostBy {
    SERVICE,
    INSTANCE
  }

  @Option(
      names = "--keep-ports",
      description = "Makes ADDRESS:PORT a host, for records whose callers carry their own port.")
  private boolean keepPorts;

  @Option(names = "--ignore-ports", description = "Undoes --keep-ports.", hidden = true)
  private boolean ignorePorts;

  @Option(
      names = "--keep-tags",
      paramLabel = "GLOB",
      description = "Never hides these tags as credentials. Repeatable.")
  private List<String> keptTags = new ArrayList<>();

  @Option(
      names = "--drop-tags",
      paramLabel = "GLOB",
      description = "Leaves these tags out. Repeatable.")
  private List<String> droppedTags = new ArrayList<>();

  @Option(
      names = "--route",
      paramLabel = "PATH",
      description = "An operation of your own, such as '/orders/{user}'. Repeatable.")
  private List<String> routes = new ArrayList<>();

  @Option(
      names = "--local-address",
      paramLabel = "ADDRESS",
      description =
          "The address of the machine that captured or logged, where its records lack it.")
  private @Nullable String localAddress;

  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      converter = Zone.class,
      description = "For HAProxy's log, whose times name no zone (default: UTC).")
  private ZoneId timeZone = ZoneOffset.UTC;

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

  public boolean keepsPorts() {
    return keepPorts && !ignorePorts;
  }

  public List<String> keptTags() {
    return keptTags;
  }

  public List<String> droppedTags() {
    return droppedTags;
  }

  public List<String> routes() {
    return routes;
  }

  public @Nullable String localAddress() {
    return localAddress;
  }

  public ZoneId timeZone() {
    return timeZone;
  }

  /** What a detector needs, so that it leaves the calls as they were read with these options. */
  public List<String> toArguments() {
    List<String> arguments = new ArrayList<>();
    if (inventory != null) {
      arguments.add("--inventory=" + inventory.toAbsolutePath());
    }
    if (keepsPorts()) {
      arguments.add("--keep-ports");
    }
    keptTags.forEach(glob -> arguments.add("--keep-tags=" + glob));
    routes.forEach(route -> arguments.add("--route=" + route));
    return arguments;
  }

  public @Nullable Path inventory() {
    return inventory;
  }

  public HostBy hostBy() {
    return hostBy;
  }

  static final class Zone implements ITypeConverter<ZoneId> {
    @Override
    public ZoneId convert(String name) {
      try {
        return Instants.parseZone(name);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }
}

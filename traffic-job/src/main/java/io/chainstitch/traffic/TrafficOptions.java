package io.chainstitch.traffic;

import io.chainstitch.options.NetworkOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.traffic.tables.Network;
import io.chainstitch.traffic.tables.TenantService;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** What the traffic job and the {@code traffic} command are told of the network. */
public final class TrafficOptions {
  private static final int MOST_IN_FLIGHT = 1_000;

  @Mixin private NetworkOptions given;

  /** Reads the file. */
  public Network network() {
    if (given.network == null) {
      throw new UsageException("--network FILE.yaml is needed: it names the uplinks");
    }
    return Network.read(given.network);
  }

  TenantService.@Nullable Settings service() {
    if (given.inFlight > MOST_IN_FLIGHT) {
      throw new UsageException("--tenant-requests must be at most " + MOST_IN_FLIGHT);
    }
    return given.lookup == null
        ? null
        : new TenantService.Settings(given.lookup, given.timeoutMs, given.inFlight);
  }
}

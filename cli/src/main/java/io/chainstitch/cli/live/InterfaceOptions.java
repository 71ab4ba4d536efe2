package io.chainstitch.cli.live;

import io.chainstitch.live.capture.Tcpdump;
import io.chainstitch.options.UsageException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which network interface to capture, if any. */
final class InterfaceOptions {
  @Option(
      names = "--interface",
      paramLabel = "NAME",
      description = "Captures this network interface with tcpdump. On Linux, 'any' is all of them.")
  private @Nullable String device;

  @Option(
      names = "--filter",
      paramLabel = "BPF",
      description = "Captures only these packets, such as 'not port 22'.")
  private @Nullable String filter;

  /** Refuses all but one source of input. */
  void checkAgainst(@Nullable Object otherInput) {
    if ((device == null) == (otherInput == null)) {
      throw new UsageException("give either --interface NAME, or - for standard input");
    }
    if (device == null && filter != null) {
      throw new UsageException("--filter needs --interface");
    }
  }

  String name() {
    return "interface " + device;
  }

  /** Starts to capture. Null if no interface was named. */
  @Nullable Tcpdump open() {
    return device == null ? null : Tcpdump.start(device, filter);
  }
}

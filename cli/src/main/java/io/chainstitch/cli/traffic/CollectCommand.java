package io.chainstitch.cli.traffic;

import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.options.ListenAddress;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs a {@link Collector} until the process is stopped. */
@Command(
    name = "collect",
    description = {
      "Writes the sFlow datagrams that arrive by UDP to the sFlow topic, for the traffic job.",
      "It prints its counts each minute, and when it is stopped."
    },
    footer = "  chainstitch collect --listen 192.0.2.100:6343 --bootstrap-servers kafka:9092")
public final class CollectCommand implements Runnable {
  private static final int SFLOW_PORT = 6_343;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where to listen (default: 127.0.0.1:6343).")
  private String listen = "127.0.0.1";

  @Mixin private BrokerOptions broker;

  @Override
  public void run() {
    try {
      Collector collector =
          new Collector(ListenAddress.parse("--listen", listen, SFLOW_PORT), broker.pipeline());
      Cleanup stopping = Cleanup.of(collector);
      try (stopping) {
        ProgressLine.println("listening on " + collector.address());
        collector.run();
      }
    } catch (IOException e) {
      throw CommandFailure.cannot("listen on " + SafeText.escape(listen), e);
    }
  }
}

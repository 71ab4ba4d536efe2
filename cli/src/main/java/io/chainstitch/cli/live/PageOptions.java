package io.chainstitch.cli.live;

import io.chainstitch.options.ListenAddress;
import io.chainstitch.options.Secret;
import io.chainstitch.options.UsageException;
import io.chainstitch.page.Access;
import io.chainstitch.page.LiveStore;
import io.chainstitch.page.PageServer;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a live page is served, and to whom. */
final class PageOptions {
  private static final int USUAL_PORT = 7411;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description =
          "Where the page is served. Default: 127.0.0.1:7411. Any address but loopback needs"
              + " --token.")
  private String listen = "127.0.0.1:" + USUAL_PORT;

  @Option(
      names = "--token",
      paramLabel = "SECRET",
      description =
          "What a reader must give, as a password or a bearer's token. It may be $${file:PATH} or"
              + " $${env:NAME}.")
  private @Nullable String token;

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description = "A name by which the page is reached, such as a proxy's. Repeatable.")
  private List<String> otherNames = new ArrayList<>();

  /** Checks the options, and starts nothing. */
  Access access() {
    InetSocketAddress address = ListenAddress.parse("--listen", listen, USUAL_PORT);
    String revealed = token == null ? null : Secret.of(token).reveal().strip();
    if (revealed != null && revealed.isEmpty()) {
      throw new UsageException("--token is empty");
    }
    if (revealed == null && !address.getAddress().isLoopbackAddress()) {
      throw new UsageException(
          "other machines can reach --listen %s, so it needs --token, such as --token '${file:PATH}'"
              .formatted(listen));
    }
    return new Access(address, otherNames, revealed);
  }

  PageServer serve(LiveStore store) {
    return new PageServer(store, access());
  }

  /** The same options for another process. A token's references are left as they are. */
  List<String> arguments() {
    List<String> arguments = new ArrayList<>(List.of("--listen=" + listen));
    if (token != null) {
      arguments.add("--token=" + token);
    }
    otherNames.forEach(name -> arguments.add("--allow-host=" + name));
    return arguments;
  }
}

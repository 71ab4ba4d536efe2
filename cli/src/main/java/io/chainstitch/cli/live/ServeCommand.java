package io.chainstitch.cli.live;

import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.page.Access;
import io.chainstitch.page.LiveStore;
import io.chainstitch.page.PageServer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code chainstitch serve}. */
@Command(
    name = "serve",
    description = "Serves a live page from the chains, metrics and alerts topics.",
    footer = {
      "  chainstitch serve",
      "  chainstitch serve --bootstrap-servers kafka:9092 \\",
      "      --listen 0.0.0.0:7411 --token '$${file:/etc/chainstitch/token}'"
    })
public final class ServeCommand implements Runnable {
  @Mixin private PageOptions page;
  @Mixin private BrokerOptions broker;

  @Override
  public void run() {
    Access access = page.access();
    PipelineOptions pipeline = broker.pipeline();
    LiveStore store = new LiveStore("pipeline " + pipeline.name());
    TopicFollower follower = new TopicFollower(pipeline, store);
    try (PageServer server = new PageServer(store, access)) {
      System.err.println("The page is at " + server.url());
      follower.follow();
    }
  }
}

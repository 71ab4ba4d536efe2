package io.chainstitch.cli.run;

import io.chainstitch.cli.Relay;
import io.chainstitch.cli.ScratchDirectory;
import io.chainstitch.local.EmbeddedFlink;
import io.chainstitch.local.LocalBroker;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A broker and Flink that start side by side in the background, and leave nothing behind. */
final class ThrowawayCluster implements AutoCloseable {
  private final ScratchDirectory scratch = new ScratchDirectory();
  private final LocalBroker broker;
  private final CompletableFuture<EmbeddedFlink> flink;
  private final Cleanup stop;

  ThrowawayCluster(int slots) {
    try {
      broker = LocalBroker.launch(scratch.resolve("kafka"), Map.of(), List.of());
    } catch (IOException e) {
      scratch.close();
      throw CommandFailure.cannot("start the Kafka broker", e);
    }
    flink = CompletableFuture.supplyAsync(() -> startFlink(scratch.resolve("flink"), slots));
    stop = Cleanup.of(this::stop);
  }

  /** Waits for the broker, and returns its address. */
  String bootstrapServers() {
    try {
      broker.awaitReady();
    } catch (IOException e) {
      throw new CommandFailure(String.valueOf(e.getMessage()), e);
    }
    return broker.bootstrapServers();
  }

  /** Waits for Flink. */
  EmbeddedFlink flink() {
    return Relay.await(flink);
  }

  @Override
  public void close() {
    stop.close();
    scratch.close();
  }

  /** Flink goes first, since its tasks end sooner while the broker still answers. */
  private void stop() {
    flink.thenAccept(EmbeddedFlink::close).exceptionally(neverStarted -> null).join();
    broker.close();
  }

  private static EmbeddedFlink startFlink(Path directory, int slots) {
    try {
      return EmbeddedFlink.start(directory, slots);
    } catch (IOException e) {
      throw CommandFailure.cannot("start Flink", e);
    }
  }
}

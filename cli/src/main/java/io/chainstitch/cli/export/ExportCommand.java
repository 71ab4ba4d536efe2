package io.chainstitch.cli.export;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.base.Throwables;
import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.delivery.GaveUpException;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.export.topics.Bookmark;
import io.chainstitch.export.topics.ExportPlan;
import io.chainstitch.export.topics.TopicExport;
import io.chainstitch.kafka.Preflight;
import io.chainstitch.kafka.Receipt;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.RangeOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.progress.ReaderState;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionService;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code chainstitch export}: the export job's loop, one thread for each destination. */
@Command(
    name = "export",
    description = "Sends what is committed in the topics to ClickHouse, Zipkin and others.",
    footer = {
      "  chainstitch export --export clickhouse=http://localhost:8123",
      "  chainstitch export --export zipkin=http://localhost:9411 --follow",
      "  chainstitch export --export clickhouse=http://localhost:8123 --results-topic rebuilt"
    })
public final class ExportCommand implements Callable<Integer> {
  private static final int STOP_SECONDS = 15;

  @Mixin private Destinations destinations;

  @Option(
      names = "--follow",
      description = "Go on as records are committed, from where the last --follow stopped.")
  private boolean follow;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      defaultValue = "${env:CHAINSTITCH_HOME:-${sys:user.home}/.chainstitch}/export",
      description =
          "Where --follow keeps what a destination holds (default: ~/.chainstitch/export).")
  private Path stateDir = Path.of("");

  @Mixin private RangeOptions range;
  @Mixin private BrokerOptions broker;

  private final List<TopicExport> running = new CopyOnWriteArrayList<>();
  private boolean stopped;

  @Override
  public Integer call() throws InterruptedException {
    if (follow && range.range().hasEnd()) {
      throw new UsageException("--follow has no end, so it takes no --to");
    }
    PipelineOptions pipeline = broker.pipeline();
    List<Route> routes = destinations.options.routes(pipeline.name());
    checkTopics(routes, pipeline);
    routes.forEach(Route::check);
    ExecutorService threads = Executors.newFixedThreadPool(routes.size());
    CompletionService<LaneOutcome> ends = new ExecutorCompletionService<>(threads);
    Cleanup stopping = Cleanup.of(() -> stop(threads));
    try (stopping) {
      routes.forEach(route -> ends.submit(() -> export(route, pipeline)));
      List<LaneOutcome> outcomes = new ArrayList<>();
      // Whoever watches a follower sees that it has lost a destination only if it ends.
      while (outcomes.size() < (follow ? 1 : routes.size())) {
        outcomes.add(ends.take().get());
      }
      // After a signal the process may halt in the middle of a report.
      return isStopped() ? ExitStatus.FAILED : LaneOutcome.report(outcomes);
    } catch (ExecutionException e) {
      Throwables.throwIfUnchecked(e.getCause() == null ? e : e.getCause());
      throw new IllegalStateException(e);
    }
  }

  private static void checkTopics(List<Route> routes, PipelineOptions pipeline) {
    try (Topics topics = Topics.open(pipeline)) {
      routes.stream()
          .flatMap(route -> route.feeds().stream())
          .map(Feed::topic)
          .filter(topic -> !topic.isOptional())
          .distinct()
          .forEach(topics::partitions);
    }
  }

  private LaneOutcome export(Route route, PipelineOptions pipeline) throws InterruptedException {
    StateFile state = new StateFile(stateDir.resolve(pipeline.name() + "." + route.name()));
    ExportPlan plan = new ExportPlan(route, pipeline, range.range(), !follow);
    ReaderState places = follow ? placesOfGroup(plan, pipeline) : Bookmark.NOWHERE;
    Bookmark start = plan.start(places, follow ? state.read() : new byte[0], 0, 1);
    long patienceMs = destinations.patienceMs(follow);
    try (TopicExport export = new TopicExport(plan, start, 0, 1, patienceMs, LaneOutcome::warn)) {
      running.add(export);
      String failure = null;
      try {
        export.run(() -> keep(export.bookmark(), plan, state, export::commitLater));
      } catch (GaveUpException e) {
        failure = e.getMessage();
      } catch (KafkaException e) {
        failure = Preflight.explain(e, pipeline.clientProperties());
      }
      // The interrupt that comes with a stop would end the last write and the last commit.
      if (isStopped()) {
        Thread.interrupted();
      }
      keep(export.bookmark(), plan, state, export::commit);
      return new LaneOutcome(route, export.exporter().accepted(), export.deadLetters(), failure);
    }
  }

  /** The state comes first: a crash between the two repeats records, and loses none. */
  private void keep(Bookmark bookmark, ExportPlan plan, StateFile state, Consumer<Receipt> commit) {
    if (follow) {
      state.write(bookmark.state());
      ReaderState places = bookmark.places().takenAt(System.currentTimeMillis());
      commit.accept(plan.group().receiptFor(places, /* holds= */ false));
    }
  }

  private static ReaderState placesOfGroup(ExportPlan plan, PipelineOptions pipeline)
      throws InterruptedException {
    try {
      return plan.group().read().fillIn(Bookmark.NOWHERE);
    } catch (KafkaException e) {
      throw Topics.failure(e, pipeline);
    }
  }

  private void stop(ExecutorService threads) throws InterruptedException {
    synchronized (this) {
      stopped = true;
      running.forEach(TopicExport::stop);
      threads.shutdownNow();
    }
    threads.awaitTermination(STOP_SECONDS, SECONDS);
  }

  /** It waits for a stop that has begun, so true means that the interrupts have been sent. */
  private synchronized boolean isStopped() {
    return stopped;
  }
}

package io.chainstitch.cli.backfill;

import io.chainstitch.assembler.AssemblerJob;
import io.chainstitch.cli.ScratchDirectory;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.kafka.JobTopics;
import io.chainstitch.kafka.Preflight;
import io.chainstitch.local.EmbeddedFlink;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.process.Cleanup;
import io.chainstitch.proto.Wire;
import io.chainstitch.time.Durations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** The bounded assembler, and before it the bounded detector if asked, on an embedded Flink. */
final class Backfill {
  private static final List<Topic> DETECTOR_OUTPUTS =
      List.of(Topic.EDGES, Topic.LATE, Topic.REJECTS);

  private final List<String> arguments;
  private final JobOptions options;
  private final PipelineOptions pipeline;

  Backfill(List<String> jobArguments) {
    arguments = List.copyOf(jobArguments);
    options = parse(arguments);
    pipeline = options.pipeline();
  }

  /** What it writes has as many partitions as the {@code input} topic. */
  void run(boolean fromCalls, String input) throws IOException, InterruptedException {
    String target = pipeline.topic(Topic.RESULTS);
    try (ScratchDirectory scratch = new ScratchDirectory();
        Topics topics = Topics.open(pipeline);
        ProgressLine progress = new ProgressLine()) {
      Path directory = scratch.resolve("flink");
      int partitions = topics.partitions(input);
      JobTopics inputs =
          fromCalls ? EdgeDetectorJob.inputs(options) : new JobTopics(options).reads(Topic.EDGES);
      Preflight.check(options, inputs);
      inputs.gaps().forEach(Backfill::warn);
      topics.create(target, partitions);
      try (TopicReader results = TopicReader.open(pipeline, Topic.RESULTS)) {
        if (results.skipCommitted() > 0) {
          warn(target + " has been written to before; these results are added to what it holds");
        }
        if (fromCalls) {
          runBothJobs(topics, partitions, directory, progress);
        } else {
          runJobs(arguments, false, directory, progress);
        }
        AtomicLong written = new AtomicLong();
        results.readCommitted(result -> written.incrementAndGet());
        progress.hide();
        ProgressLine.println("%,d results committed to %s".formatted(written.get(), target));
      }
    }
  }

  /** The detector writes to topics of its own, which go again when the backfill ends. */
  @SuppressWarnings("try")
  private void runBothJobs(Topics topics, int partitions, Path directory, ProgressLine progress)
      throws IOException, InterruptedException {
    String prefix =
        pipeline.name() + ".backfill-" + UUID.randomUUID().toString().substring(0, 8) + ".";
    List<String> redirected = new ArrayList<>(arguments);
    List<String> scratch = new CopyOnWriteArrayList<>();
    try (Cleanup removal = Cleanup.of(() -> topics.delete(scratch))) {
      for (Topic topic : DETECTOR_OUTPUTS) {
        String option = "--" + topic.suffix() + "-topic=";
        redirected.removeIf(argument -> argument.startsWith(option));
        redirected.add(option + prefix + topic.suffix());
        if (topics.create(prefix + topic.suffix(), topic == Topic.EDGES ? partitions : 1)) {
          scratch.add(prefix + topic.suffix());
        }
      }
      runJobs(redirected, true, directory, progress);
      warnOfLateCalls(parse(redirected).pipeline());
    }
  }

  @SuppressWarnings("try")
  private void runJobs(
      List<String> jobArguments, boolean withDetector, Path directory, ProgressLine progress)
      throws IOException, InterruptedException {
    progress.show("Starting Flink");
    EmbeddedFlink flink =
        EmbeddedFlink.start(directory, Objects.requireNonNull(options.parallelism()));
    try (Cleanup cancel = Cleanup.of(flink)) {
      if (withDetector) {
        progress.show("Finding edges");
        flink.execute("edge detector", EdgeDetectorJob::define, jobArguments);
      }
      progress.show("Assembling results");
      flink.execute("assembler", AssemblerJob::define, jobArguments);
    }
  }

  private void warnOfLateCalls(PipelineOptions scratch) {
    LongSummaryStatistics lateByMs = new LongSummaryStatistics();
    try (TopicReader late = TopicReader.open(scratch, Topic.LATE)) {
      late.readCommitted(record -> lateByMs.accept(lateByMs(record.value())));
    }
    if (lateByMs.getCount() > 0) {
      long enoughMs = (options.callDisorderMs() + lateByMs.getMax() + 999) / 1_000 * 1_000;
      warn(
          "%,d calls are still late, and have no result; try --max-disorder %s or more"
              .formatted(lateByMs.getCount(), Durations.format(enoughMs)));
    }
  }

  private static long lateByMs(byte[] lateCall) {
    try {
      return ProtoJson.decode(lateCall, Wire.LateCall.getDefaultInstance()).getLateByMs();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static JobOptions parse(List<String> jobArguments) {
    return JobOptions.parse(jobArguments.toArray(String[]::new));
  }

  private static void warn(String message) {
    ProgressLine.println("warning: " + message);
  }
}

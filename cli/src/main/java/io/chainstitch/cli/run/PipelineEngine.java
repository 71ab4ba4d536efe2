package io.chainstitch.cli.run;

import static io.chainstitch.cli.run.SortedMessages.parse;

import io.chainstitch.analytics.AnalyticsJob;
import io.chainstitch.analytics.alerts.RuleTopic;
import io.chainstitch.assembler.AssemblerJob;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends the calls through a real broker and the jobs, one after another, each run to its end. */
final class PipelineEngine implements Engine {
  /** A bounded job ends two checkpoints after its input, and each checkpoint costs a flush. */
  private static final long SHORTEST_CHECKPOINT_MS = 100;

  private static final long LONGEST_CHECKPOINT_MS = 2_000;
  private static final long CALLS_PER_CHECKPOINT_MS = 500;

  private final PipelineSettings settings;
  private final List<String> arguments;
  private final ProgressLine progress;
  private final ThrowawayCluster cluster;

  /** Starts the cluster at once, so that it boots while the files are read. */
  PipelineEngine(PipelineSettings settings, List<String> jobArguments, ProgressLine progress) {
    this.settings = settings;
    this.progress = progress;
    arguments = new ArrayList<>(jobArguments);
    arguments.addAll(settings.toArguments());
    cluster = new ThrowawayCluster(settings.parallelism());
  }

  @Override
  public void run(
      RuleOptions rule, Iterable<Call> calls, Results results, @Nullable Findings findings)
      throws InterruptedException {
    progress.show("starting Kafka and Flink");
    arguments.addAll(rule.toArguments());
    arguments.add("--bootstrap-servers=" + cluster.bootstrapServers());
    PipelineOptions pipeline = JobOptions.parse(arguments.toArray(String[]::new)).pipeline();
    try (Topics topics = Topics.open(pipeline)) {
      topics.createAll(settings.partitions(), /* optionalToo= */ false);
    }
    long distinct = send(calls, pipeline);
    long checkpointMs =
        Math.min(
            SHORTEST_CHECKPOINT_MS + distinct / CALLS_PER_CHECKPOINT_MS, LONGEST_CHECKPOINT_MS);
    arguments.addAll(List.of("--bounded", "--checkpoint-interval=" + checkpointMs + "ms"));

    progress.show("running the edge detector");
    cluster.flink().execute("edge detector", EdgeDetectorJob::define, arguments);
    requireEmpty(pipeline, Topic.LATE);
    requireEmpty(pipeline, Topic.REJECTS);
    progress.show("running the assembler");
    cluster.flink().execute("assembler", AssemblerJob::define, arguments);
    if (findings != null) {
      analyze(pipeline, distinct, findings);
    }
    readResults(pipeline, distinct, results);
  }

  @Override
  public void close() {
    cluster.close();
  }

  /** Returns how many different calls there were. */
  private long send(Iterable<Call> calls, PipelineOptions pipeline) {
    long distinct = 0;
    try (CallSender sender = new CallSender(pipeline, JobOptions.OutputFormat.PROTOBUF)) {
      progress.show("sending", sender::written);
      Call previous = null;
      for (Call call : calls) {
        sender.send(call);
        distinct += call.equals(previous) ? 0 : 1;
        previous = call;
      }
      sender.finish();
    }
    return distinct;
  }

  private void analyze(PipelineOptions pipeline, long calls, Findings findings)
      throws InterruptedException {
    progress.show("running the analytics job");
    if (!findings.rules().isEmpty()) {
      RuleTopic.put(pipeline, findings.rules());
    }
    cluster.flink().execute("analytics job", AnalyticsJob::define, arguments);
    AtomicLong hops = new AtomicLong();
    progress.show("reading chains", hops::get);
    read(
        pipeline,
        Topic.CHAINS,
        value -> {
          Chain chain = parse(Chain.parser(), value);
          hops.addAndGet(chain.getHopsCount());
          findings.addChain(chain);
        });
    if (hops.get() != calls) {
      throw fault("gave chains of " + hops + " hops in all for " + calls + " calls");
    }
    read(pipeline, Topic.METRICS, value -> findings.addFigure(parse(Figure.parser(), value)));
    read(pipeline, Topic.ALERTS, value -> findings.addAlert(parse(Alert.parser(), value)));
  }

  private void readResults(PipelineOptions pipeline, long expected, Results results) {
    AtomicLong count = new AtomicLong();
    progress.show("reading results", count::get);
    try (ExternalSort<Stored> sort =
        new ExternalSort<>(
            stored -> stored.call().endMs(),
            Comparator.comparing(Stored::call, Call.LIST_ORDER),
            Stored::writeTo,
            in -> Stored.of(in.readBytes()))) {
      read(
          pipeline,
          Topic.RESULTS,
          value -> {
            sort.add(Stored.of(value));
            count.incrementAndGet();
          });
      if (sort.size() != expected) {
        throw fault("gave " + sort.size() + " results for " + expected + " calls");
      }
      results.showProgress("writing");
      sort.forEach(stored -> results.add(stored.decode()));
    }
  }

  private static void requireEmpty(PipelineOptions pipeline, Topic topic) {
    AtomicLong count = new AtomicLong();
    read(pipeline, topic, value -> count.incrementAndGet());
    if (count.get() > 0) {
      throw fault("put " + count + " valid, sorted calls into its " + topic.suffix() + " topic");
    }
  }

  private static void read(PipelineOptions pipeline, Topic topic, Consumer<byte[]> values) {
    try (TopicReader reader = TopicReader.open(pipeline, topic)) {
      reader.readCommitted(record -> values.accept(record.value()));
    }
  }

  private static CommandFailure fault(String what) {
    return new CommandFailure("the pipeline " + what + "; please report this, and try --direct");
  }

  /** A result as the topic has it. Its message starts with its call. */
  private record Stored(Call call, ByteReader message) {
    static Stored of(byte[] message) {
      return new Stored(Call.read(new ByteReader(message)), new ByteReader(message));
    }

    void writeTo(ByteWriter out) {
      out.writeBytes(message.array());
    }

    LinkedCall decode() {
      Wire.LinkedCall result = parse(Wire.LinkedCall.parser(), message.array());
      if (result.getFlagsList().contains(Wire.Flag.INCOMPLETE)) {
        throw fault("lost one side of " + call);
      }
      return LinkedCall.fromMessage(result);
    }
  }
}

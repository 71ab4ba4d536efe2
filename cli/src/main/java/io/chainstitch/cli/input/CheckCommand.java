package io.chainstitch.cli.input;

import com.google.common.collect.Iterables;
import io.chainstitch.analytics.parent.ClockOffsets;
import io.chainstitch.call.Call;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.formats.Sources;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.options.SourceOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Reads input only for its notes and rejects. */
@Command(
    name = "check",
    description = {
      "Says what in the input would keep calls from linking.",
      "With no file, it reads the newest messages of the pipeline's input."
    },
    footer = {
      "  chainstitch check examples/calls.csv",
      "  chainstitch check --bootstrap-servers kafka:9092 --source nginx=access-log"
    })
public final class CheckCommand implements Callable<Integer> {
  private static final int SHOWN_OFFSETS = 50;

  @Parameters(paramLabel = "FILE", description = InputOptions.FILES)
  private List<Path> files = List.of();

  @Option(
      names = SourceOptions.OPTION,
      paramLabel = "FORMAT=TOPIC",
      description = "With no file: a topic to read in place of the calls topic. Repeatable.")
  private List<String> sources = new ArrayList<>();

  @Option(
      names = "--sample",
      paramLabel = "N",
      description = "With no file: how many messages of each topic (default: 20000).")
  private int sample = 20_000;

  @Mixin private InputOptions input;
  @Mixin private RuleOptions rule;
  @Mixin private BrokerOptions broker;

  @Override
  public Integer call() {
    try (ProgressLine progress = new ProgressLine();
        CallFiles calls = files.isEmpty() ? input.openAll(topics()) : input.open(files)) {
      progress.show("reading", calls::accepted);
      List<String> offsets;
      try (ExternalSort<Call> sorted =
          files.isEmpty() ? calls.sorted(rule.rule()) : calls.sorted(rule)) {
        ClockOffsets clocks = new ClockOffsets(rule.rule());
        calls.noting(sorted).forEach(clocks::add);
        offsets = clocks.lines();
      }
      progress.hide();
      int status = calls.finish();
      show(offsets);
      ProgressLine.println(
          "calls: %s, rejected: %s, notes: %s"
              .formatted(calls.accepted(), calls.rejected(), calls.noted()));
      return status;
    }
  }

  private static void show(List<String> offsets) {
    for (String offset : Iterables.limit(offsets, SHOWN_OFFSETS)) {
      ProgressLine.println("clocks: " + SafeText.escape(offset) + "; chains allow for that");
    }
    if (offsets.size() > SHOWN_OFFSETS) {
      ProgressLine.println("clocks: ... and " + (offsets.size() - SHOWN_OFFSETS) + " more");
    }
  }

  private List<Source> topics() {
    if (sample < 1) {
      throw new UsageException("--sample must be at least 1");
    }
    PipelineOptions pipeline = broker.pipeline();
    List<Source> topics = new ArrayList<>();
    SourceOptions.formatsByTopic(sources, pipeline.topic(Topic.CALLS))
        .forEach(
            (topic, format) ->
                topics.add(
                    new TopicSample(
                        pipeline,
                        topic,
                        sources.isEmpty() ? input.format() : Sources.named(format),
                        sample)));
    return topics;
  }
}

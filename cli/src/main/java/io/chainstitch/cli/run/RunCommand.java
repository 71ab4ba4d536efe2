package io.chainstitch.cli.run;

import io.chainstitch.call.Call;
import io.chainstitch.cli.export.DirectExportOptions;
import io.chainstitch.cli.export.DirectExports;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.input.InputOptions;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.output.OutputFiles;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.export.api.Feed;
import io.chainstitch.options.ConfigFile;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.ExitStatus;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Reads and sorts the files, has an {@link Engine} link them, and writes what it gives. */
@Command(
    name = "run",
    description = {
      "Prints every call in the files with its parents and children.",
      "It starts a Kafka broker and the Flink jobs, sends the files through, and cleans up. Rows"
          + " may be in any order."
    },
    footer = {
      "  chainstitch run examples/calls.csv",
      "  chainstitch run --direct monday.csv.gz tuesday.jsonl --out results.jsonl",
      "  chainstitch run --direct --clock-skew 3ms --format csv - < calls.csv",
      "  chainstitch run --direct calls.csv --chains chains.jsonl --report calls.html",
      "  chainstitch run --direct shop.pcap --input-format pcap --export zipkin=http://host:9411",
      "  chainstitch run --direct calls.csv --rules rules.yaml --out /dev/null"
    })
public final class RunCommand implements Callable<Integer> {
  @Parameters(arity = "1..*", paramLabel = "FILE", description = InputOptions.FILES)
  private List<Path> files = List.of();

  @Option(
      names = "--direct",
      description = "The same results, much sooner: one process, with no broker or cluster.")
  private boolean direct;

  @Mixin private ResultOptions resultOptions;
  @Mixin private FindingsOptions findingsOptions;
  @Mixin private DirectExportOptions exportOptions;
  @Mixin private InputOptions input;
  @Mixin private RuleOptions rule;
  @Mixin private PipelineSettings pipeline;

  @Option(
      names = ConfigFile.OPTION,
      paramLabel = "FILE.yaml",
      description = "The jobs' file of options, for those that apply here. Flags win.")
  private @Nullable Path config;

  @Override
  public Integer call() throws IOException, InterruptedException {
    pipeline.check();
    List<@Nullable Path> outputNames = new ArrayList<>(findingsOptions.files());
    outputNames.add(resultOptions.file);
    checkApart(outputNames);
    try (ProgressLine progress = new ProgressLine();
        CallFiles calls = input.open(files);
        DirectExports exports = exportOptions.open();
        Findings findings =
            findingsOptions.isWanted() || exports.wants(Feed.CHAINS, Feed.FIGURES, Feed.ALERTS)
                ? new Findings(findingsOptions, InputOptions.title(files), exports)
                : null;
        OutputFiles outputs = new OutputFiles(outputNames)) {
      if (findings != null || exports.wants(Feed.CALLS) || input.rejectsFile() != null) {
        outputs.outliveReader();
      }
      if (findings == null) {
        calls.skipClues();
      }
      Summary summary = new Summary();
      Results results = new Results(resultOptions, outputs, exports, summary, progress);
      progress.show("reading", calls::accepted);
      try (Engine engine = engine(progress);
          ExternalSort<Call> sorted = calls.sorted(rule)) {
        engine.run(rule, calls.noting(sorted), results, findings);
      }
      results.finish();
      String counts = summary.line(calls.accepted(), calls.rejected());
      if (findings != null) {
        findings.judgeRejects(calls.rejected(), summary.lastEndMs());
        findings.writeTo(outputs);
        counts += findingsOptions.rules == null ? "" : ", alerts: " + findings.alertsStarted();
      }
      outputs.finish();
      int status = exports.finish(calls.finish());
      if (status != ExitStatus.FAILED) {
        outputs.commit();
      }
      ProgressLine.println(counts);
      return status;
    }
  }

  private Engine engine(ProgressLine progress) {
    if (direct) {
      return new DirectEngine();
    }
    List<String> arguments = new ArrayList<>(findingsOptions.windows.toArguments());
    arguments.addAll(input.toJobArguments());
    return new PipelineEngine(pipeline, arguments, progress);
  }

  private void checkApart(List<@Nullable Path> outputNames) {
    if (findingsOptions.rules != null && files.contains(findingsOptions.rules)) {
      throw new UsageException(findingsOptions.rules + " cannot hold both the calls and the rules");
    }
    List<Path> inputs = new ArrayList<>(input.filesRead(files));
    Stream.of(config, findingsOptions.rules).filter(Objects::nonNull).forEach(inputs::add);
    List<@Nullable Path> outputs = new ArrayList<>(outputNames);
    outputs.add(input.rejectsFile());
    OutputFile.checkApart(inputs, outputs);
  }
}

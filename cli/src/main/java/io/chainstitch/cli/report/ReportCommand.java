package io.chainstitch.cli.report;

import com.google.protobuf.Message;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.cli.topics.RecordDecoder;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.formatter.RecordKind;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.RangeOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.page.RangeFilter;
import io.chainstitch.page.Report;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.text.SafeText;
import io.chainstitch.time.TimeRange;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code chainstitch report}. */
@Command(
    name = "report",
    description = "Writes one offline page from the chains, metrics and alerts topics.",
    footer = {
      "  chainstitch report --out page.html",
      "  chainstitch report --out noon.html \\",
      "      --from 2024-05-01T12:00:00Z --to 2024-05-01T12:15:00Z",
      "",
      "For a page from files, see 'chainstitch run --report'."
    })
public final class ReportCommand implements Callable<Integer> {
  @Option(names = "--out", required = true, paramLabel = "FILE.html", description = "The page.")
  private Path out = OutputFile.STANDARD_OUTPUT;

  @Mixin private RangeOptions rangeOptions;
  @Mixin private BrokerOptions broker;

  private boolean skippedRecords;

  @Override
  public Integer call() throws IOException {
    TimeRange range = rangeOptions.range();
    PipelineOptions pipeline = broker.pipeline();
    try (OutputFile page = OutputFile.open(out);
        Report report = new Report("pipeline " + pipeline.name());
        ProgressLine progress = new ProgressLine()) {
      RangeFilter filter = new RangeFilter(range, report);
      read(pipeline, Topic.METRICS, progress, figure -> filter.add((Figure) figure));
      read(pipeline, Topic.ALERTS, progress, turn -> filter.add((Alert) turn));
      read(pipeline, Topic.CHAINS, progress, chain -> filter.add((Chain) chain));
      filter.finish();
      progress.hide();
      report.write(page);
      page.commit();
      ProgressLine.println("Wrote " + SafeText.escape(out.toString()) + " " + filter.summary());
    }
    return skippedRecords ? ExitStatus.SOME_REJECTED : ExitStatus.DONE;
  }

  private void read(
      PipelineOptions pipeline, Topic topic, ProgressLine progress, Consumer<Message> messages) {
    progress.show("reading " + pipeline.topic(topic));
    try (TopicReader reader = TopicReader.open(pipeline, topic)) {
      RecordDecoder decoder = new RecordDecoder(RecordKind.valueOf(topic.name()));
      reader.readCommitted(record -> decoder.decode(record).ifPresent(messages));
      skippedRecords |= decoder.reportSkipped();
    }
  }
}

package io.chainstitch.cli.run;

import io.chainstitch.call.Call;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.input.InputOptions;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JobOptions.OutputFormat;
import io.chainstitch.options.Topic;
import io.chainstitch.process.ExitStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Feeds a running pipeline from files. */
@Command(
    name = "send",
    description = {
      "Writes the calls in files to the calls topic, round-robin.",
      "They are sorted by time first, so that the order of the rows makes none late."
    },
    footer = {
      "  chainstitch send examples/calls.csv",
      "  chainstitch send --bootstrap-servers kafka:9092 --pipeline shop *.csv.gz",
      "  tail -F calls.jsonl | chainstitch send --keep-order -"
    })
public final class SendCommand implements Callable<Integer> {
  @Parameters(arity = "1..*", paramLabel = "FILE", description = InputOptions.FILES)
  private List<Path> files = List.of();

  @Option(
      names = "--keep-order",
      description = "Sends each row as it is read. A pipe that never ends needs this.")
  private boolean keepOrder;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "Of the messages: protobuf (default) or json.")
  private OutputFormat format = OutputFormat.PROTOBUF;

  @Mixin private InputOptions input;
  @Mixin private BrokerOptions broker;

  @Override
  public Integer call() throws InterruptedException {
    try (ProgressLine progress = new ProgressLine();
        CallFiles calls = input.openToSend(files);
        CallSender sender = new CallSender(broker.pipeline(), format)) {
      LateCalls late = new LateCalls(broker.pipeline());
      Consumer<Call> send =
          call -> {
            late.see(call);
            sender.send(call);
          };
      if (keepOrder && calls.joinsHalves()) {
        ProgressLine.println(
            "--keep-order has no effect: spans and twins are joined when the input ends. For an"
                + " endless stream, give the detector --source or --merge-twins");
      }
      if (keepOrder && !calls.joinsHalves()) {
        progress.show("sending", sender::written);
        calls.read(send);
      } else {
        progress.show("reading to the end, to sort", calls::accepted);
        // The jobs' own --max-latency need not be known: this order suits any.
        try (ExternalSort<Call> sorted = calls.sorted(Rule.DEFAULT)) {
          progress.show("sending", sender::written);
          calls.noting(sorted).forEach(send);
        }
      }
      sender.finish();
      progress.hide();
      int status = calls.finish();
      ProgressLine.println(
          "sent: %s, rejected: %s, topic: %s"
              .formatted(sender.written(), calls.rejected(), broker.pipeline().topic(Topic.CALLS)));
      if (late.count() == 0) {
        return status;
      }
      ProgressLine.println(late.describe());
      return ExitStatus.SOME_REJECTED;
    }
  }
}

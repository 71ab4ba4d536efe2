package io.chainstitch.cli.topics;

import com.google.protobuf.Message;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.formatter.ReadableJson;
import io.chainstitch.formatter.RecordKind;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code chainstitch read}. */
@Command(
    name = "read",
    description = "Prints what is committed in one of the pipeline's topics, as JSON Lines.",
    footer = {
      "  chainstitch read results --follow",
      "  chainstitch read edges --ip 10.0.0.2",
      "  chainstitch read chains --id id3",
      "  chainstitch read results --results-topic rebuilt"
    })
public final class ReadCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "WHAT",
      description =
          "results, edges, late, rejects, chains, metrics, alerts, traffic or dead-letters.")
  private String what = "";

  @Option(names = "--follow", description = "Go on printing records as they are committed.")
  private boolean follow;

  @Option(
      names = "--ip",
      paramLabel = "IP",
      description = "Only records that name this address; of edges, the sides at it.")
  private @Nullable String ip;

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "Only the records of the call with this id, or the chain that holds it.")
  private @Nullable String id;

  @Mixin private BrokerOptions broker;

  @Override
  public Integer call() throws IOException {
    RecordKind kind = kind();
    RecordDecoder decoder = new RecordDecoder(kind);
    RecordFilter filter = new RecordFilter(ip, id);
    try (TopicReader reader = TopicReader.open(broker.pipeline(), Topic.valueOf(kind.name()));
        OutputFile out = OutputFile.open(OutputFile.STANDARD_OUTPUT)) {
      Consumer<ConsumerRecord<byte[], byte[]>> print =
          record ->
              decoder
                  .decode(record)
                  .filter(filter)
                  .ifPresent(m -> write(m, record.partition(), out));
      if (follow) {
        reader.follow(print, out::flush);
      } else {
        reader.readCommitted(print);
      }
      out.commit();
    }
    return decoder.reportSkipped() ? ExitStatus.SOME_REJECTED : ExitStatus.DONE;
  }

  private RecordKind kind() {
    List<String> names = Stream.of(RecordKind.values()).map(RecordKind::toString).toList();
    if (!names.contains(what)) {
      throw new UsageException(
          "cannot read %s, only %s%s"
              .formatted(
                  SafeText.quote(what),
                  String.join(", ", names),
                  Suggestions.didYouMean(what, names)));
    }
    RecordKind kind = RecordKind.valueOf(what.toUpperCase(Locale.ROOT).replace('-', '_'));
    if ((kind == RecordKind.REJECTS || kind == RecordKind.DEAD_LETTERS)
        && (ip != null || id != null)) {
      throw new UsageException(
          "a reject has no address and no id; search its payload_text instead");
    }
    if (kind == RecordKind.ALERTS && id != null) {
      throw new UsageException("an alert has no call id; use --ip");
    }
    return kind;
  }

  private static void write(Message record, int partition, OutputFile out) {
    try {
      ReadableJson.writeLine(record, partition, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package io.chainstitch.cli.run;

import static io.chainstitch.oracle.Row.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.local.TestBroker;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SendIT {
  private static final List<Row> NEWEST_FIRST =
      IntStream.of(5, 4, 3, 2, 1).mapToObj(n -> call("c" + n).between(n, 9)).toList();

  private final String servers = "--bootstrap-servers=" + TestBroker.bootstrapServers();
  private final String name = "--pipeline=" + TestBroker.newPipeline();
  private final PipelineOptions pipeline = JobOptions.parse(servers, name).pipeline();
  @TempDir private Path dir;
  private Path file;

  @BeforeEach
  void createTopicAndFile() throws IOException {
    try (Topics topics = Topics.open(pipeline)) {
      topics.create(pipeline.topic(Topic.CALLS), 2);
    }
    file = Runs.writeCsv(dir.resolve("calls.csv"), NEWEST_FIRST);
  }

  @Test
  void sortsByTimeAndFillsThePartitionsInTurn() {
    Invocation send = Invocation.of("send", servers, name, file);

    assertThat(send.err()).startsWith("sent: 5, rejected: 0");
    assertThat(placedIds()).containsExactly("0:c1", "0:c3", "0:c5", "1:c2", "1:c4");
  }

  @Test
  void keepsTheOrderOfTheRowsOnRequest() {
    Invocation.of("send", servers, name, "--keep-order", file);

    assertThat(placedIds()).containsExactly("0:c5", "0:c3", "0:c1", "1:c4", "1:c2");
  }

  @Test
  void streamsJsonFromAPipeThatIsStillOpen() throws IOException, InterruptedException {
    Process send =
        Runs.launcher(dir, "", "send", servers, name, "--keep-order", "--format=json", "-").start();
    try (Writer pipe = send.outputWriter()) {
      pipe.write(Row.CSV_HEADER + "\nbroken\n" + NEWEST_FIRST.get(0).toCsv() + "\n");
      pipe.flush();

      await().atMost(Duration.ofMinutes(1)).until(() -> !records().isEmpty());
    }

    assertThat(send.waitFor()).isEqualTo(3);
    assertThat(new String(records().get(0).value(), UTF_8)).startsWith("{\"id\":\"c5\",");
  }

  @Test
  void aMissingTopicIsRefusedWithWhatToDo() {
    Invocation send = Invocation.of("send", servers, "--pipeline=absent", file);

    assertThat(send.status()).isEqualTo(1);
    assertThat(send.err()).contains("absent.calls does not exist", "chainstitch topics");
  }

  private List<String> placedIds() {
    return records().stream()
        .sorted(Comparator.comparingInt(ConsumerRecord::partition))
        .map(r -> r.partition() + ":" + SortedMessages.parse(Wire.Call.parser(), r.value()).getId())
        .toList();
  }

  private List<ConsumerRecord<byte[], byte[]>> records() {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (TopicReader reader = TopicReader.open(pipeline, Topic.CALLS)) {
      reader.readCommitted(records::add);
    }
    return records;
  }
}

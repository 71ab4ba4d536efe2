package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import io.chainstitch.local.Installation;
import io.chainstitch.local.Service;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.record.FileLogInputStream.FileChannelRecordBatch;
import org.apache.kafka.common.record.FileRecords;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The broker is killed with {@code kill -9}, and comes back without records that were read. */
class LostLogIT {
  private static final int CALLS = 500;

  private final Pipeline pipeline;
  private final Cluster cluster;
  private final String edges;

  LostLogIT() throws IOException {
    pipeline =
        Pipeline.create(1, "--parallelism=1", "--checkpoint-interval=500ms", "--idle-after=1s");
    cluster = pipeline.cluster();
    edges = pipeline.topics().topic("edges");
  }

  @AfterEach
  void close() throws IOException {
    pipeline.close();
  }

  @Test
  void aRunningAssemblerGoesOnFromWhereTheLogsPart() throws IOException {
    pipeline.start();
    Commit first = sendAndAwaitResults();
    sendAndAwaitResults();

    cutEdgesAt(first.endPosition);

    sendAndAwaitResults();
    assertExact();
    assertCutIsToldFrom(first.offset + 1);
  }

  @Test
  @Tag("slow")
  void aRestoredAssemblerFindsTheCutThoughTheLogHasGrownPastItsOffset() throws IOException {
    pipeline.start();
    Commit first = sendAndAwaitResults();
    sendAndAwaitResults();
    Path savepoint = pipeline.job(ASSEMBLER).stop();

    cutEdgesAt(first.endPosition);
    pipeline.send(pipeline.calls().next(4 * CALLS));
    await("a longer log").until(() -> pipeline.sides() > 8 * CALLS);
    pipeline.restore(ASSEMBLER, savepoint);

    assertExact();
    assertCutIsToldFrom(first.offset + 1);
  }

  @Test
  @Tag("slow")
  void aCutThroughATransactionIsNamedAndTheLoggedCommandCuresIt() throws Exception {
    pipeline.start();
    sendAndAwaitResults();
    // A running detector would end the transaction by chance, when it next used that id.
    Path savepoint = pipeline.job(DETECTOR).stop();

    cutEdgesAt(lastCommit().position);
    try (Sender other = new Sender(pipeline.topics(), Map.of())) {
      other.send(edges, 0, new byte[] {0x7F}).get();
    }

    pipeline.job(ASSEMBLER).awaitMetric("transactionsHanging", 1);
    String cure = "kafka-transactions.sh (abort --topic " + edges + " .*)";
    runKafkaTransactions(Job.find(cure, cluster.taskManagerLog()));
    pipeline.job(ASSEMBLER).awaitMetric("transactionsHanging", 0);
    pipeline.restore(DETECTOR, savepoint);
    sendAndAwaitResults();
    assertExact();
  }

  @Test
  @Tag("slow")
  void aCallsTopicThatIsCreatedAnewAfterARestartIsRead() throws Exception {
    String calls = pipeline.topics().topic("calls");
    pipeline.start();
    sendAndAwaitResults();
    cluster.kill(Service.KAFKA);
    cluster.start();
    // Now the job has seen a leader epoch that the new topic will not reach.
    sendAndAwaitResults();

    try (Admin admin = pipeline.topics().admin()) {
      admin.deleteTopics(List.of(calls)).all().get();
      await("the topic's end").until(() -> !admin.listTopics().names().get().contains(calls));
    }
    pipeline.topics().succeed("topics", "--partitions", 1);
    List<Row> rows = pipeline.calls().next(4 * CALLS);
    pipeline.expect(rows);
    pipeline.topics().send(rows);

    pipeline.verify();
    pipeline.job(DETECTOR).awaitMetric("partitionsReplaced", 1);
    assertThat(cluster.taskManagerLog()).contains(calls + "-0 was deleted and created anew");
  }

  /** Returns the commit that the edge topic then ends with. */
  private Commit sendAndAwaitResults() throws IOException {
    pipeline.send(pipeline.calls().next(CALLS));
    pipeline.awaitAllResults();
    pipeline.awaitCommits();
    return lastCommit();
  }

  private void assertExact() throws IOException {
    pipeline.awaitAllResults();
    pipeline.awaitCommits();
    Pipeline.assertSame(pipeline.results(), Oracle.DEFAULT.link(pipeline.expected()));
    assertThat(pipeline.committed().values(Topic.LATE)).isEmpty();
  }

  /** The job knows the last record that is left, and not the commit after it. */
  private void assertCutIsToldFrom(long firstLost) throws IOException {
    await("offsetsCut")
        .until(
            () ->
                pipeline.job(ASSEMBLER).metric("offsetsCut", "sum").orElse(0L) >= 2 * CALLS - 100);
    String told = edges + "-0 was truncated: the brokers lost offsets (\\d+) to";
    assertThat(Long.parseLong(Job.find(told, cluster.taskManagerLog())))
        .isBetween(firstLost - 1, firstLost);
  }

  private void cutEdgesAt(int position) throws IOException {
    cluster.kill(Service.KAFKA);
    try (FileRecords log = FileRecords.open(edgeSegment())) {
      log.truncateTo(position);
    }
    cluster.start();
    pipeline.committed().close();
  }

  private Commit lastCommit() throws IOException {
    FileRecords log = FileRecords.open(edgeSegment(), false);
    try {
      FileChannelRecordBatch last =
          Iterables.getLast(
              Iterables.filter(log.batches(), FileChannelRecordBatch::isControlBatch));
      return new Commit(last.baseOffset(), last.position(), last.position() + last.sizeInBytes());
    } finally {
      log.closeHandlers();
    }
  }

  private File edgeSegment() {
    return cluster.home().resolve("kafka/data/%s-0/%020d.log".formatted(edges, 0)).toFile();
  }

  /** What Kafka's {@code kafka-transactions.sh} runs. */
  private void runKafkaTransactions(String arguments) throws Exception {
    List<String> command =
        new ArrayList<>(List.of(Installation.java(), "-cp", Installation.find().brokerClassPath()));
    command.add("org.apache.kafka.tools.TransactionsCommand");
    command.addAll(List.of("--bootstrap-server", cluster.bootstrapServers()));
    command.addAll(List.of(arguments.split(" ")));
    Process tool = new ProcessBuilder(command).redirectErrorStream(true).start();
    byte[] said = tool.getInputStream().readAllBytes();
    assertThat(tool.waitFor()).as(new String(said, UTF_8)).isZero();
  }

  /** A transaction's marker, and the bytes of the log's file that it takes. */
  private record Commit(long offset, int position, int endPosition) {}
}

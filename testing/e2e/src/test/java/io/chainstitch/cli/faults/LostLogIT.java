package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.local.Installation;
import io.chainstitch.local.Service;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.ClickHouseServer;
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
@Tag("slow")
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

    cut(edges, first.endPosition);

    sendAndAwaitResults();
    assertExact();
    assertCutIsToldFrom(first);
  }

  @Test
  void aRestoredAssemblerFindsTheCutThoughTheLogHasGrownPastItsOffset() throws IOException {
    pipeline.start();
    Commit first = sendAndAwaitResults();
    sendAndAwaitResults();
    Path savepoint = pipeline.job(ASSEMBLER).stop();

    cut(edges, first.endPosition);
    pipeline.send(pipeline.calls().next(4 * CALLS));
    await("a longer log").until(() -> pipeline.sides() > 8 * CALLS);
    pipeline.restore(ASSEMBLER, savepoint);

    assertExact();
    assertCutIsToldFrom(first);
  }

  @Test
  void aCutThroughATransactionIsNamedAndTheLoggedCommandCuresIt() throws Exception {
    pipeline.start();
    sendAndAwaitResults();
    // A running detector would end the transaction by chance, when it next used that id.
    Path savepoint = pipeline.job(DETECTOR).stop();

    cut(edges, lastCommit(edges).position);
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
  void aCallsTopicThatIsCreatedAnewAfterARestartIsRead() throws Exception {
    String calls = pipeline.topics().topic("calls");
    pipeline.start();
    sendAndAwaitResults();
    cluster.kill(Service.KAFKA);
    cluster.start();
    // Now the job has seen a leader epoch that the new topic will not reach.
    sendAndAwaitResults();

    recreate(calls);
    List<Row> rows = pipeline.calls().next(4 * CALLS);
    pipeline.expect(rows);
    pipeline.topics().send(rows);

    pipeline.verify();
    pipeline.job(DETECTOR).awaitMetric("partitionsReplaced", 1);
    assertThat(cluster.taskManagerLog()).contains(calls + "-0 was deleted and created anew");
  }

  @Test
  void anExportFindsItsPlaceInALogThatWasCutAndInATopicThatIsNew() throws Exception {
    String results = pipeline.topics().topic("results");
    ClickHouseServer server = ClickHouseServer.shared();
    List<String> export =
        new ArrayList<>(List.of(Installation.find().jobJar("export-job").toString()));
    export.addAll(pipeline.topics().arguments());
    export.addAll(
        List.of("--checkpoint-interval=500ms", "--export=clickhouse=" + server.url() + "#name=ch"));
    pipeline.start();
    Job first = Job.submit(cluster, export);
    sendAndAwaitResults();
    Commit kept = lastCommit(results);
    sendAndAwaitResults();
    StartsIT.awaitRead(pipeline.topics(), "export.ch", "results");
    first.cancel();

    cut(results, kept.endPosition);
    List<Row> rows = pipeline.calls().next(4 * CALLS);
    pipeline.send(rows);
    pipeline.awaitRecords(Topic.RESULTS, 4 * CALLS);
    // With no state, so that only the group's receipt can tell of the cut.
    Job second = Job.submit(cluster, export);
    try {
      awaitExported(server);
      second.awaitMetric("recordsExported", rows.stream().distinct().count());

      Path savepoint = second.stop();
      Path assembler = pipeline.job(ASSEMBLER).stop();
      recreate(results);
      pipeline.restore(ASSEMBLER, assembler);
      pipeline.committed().close();
      pipeline.send(pipeline.calls().next(8 * CALLS));
      pipeline.awaitRecords(Topic.RESULTS, 7 * CALLS);
      export.addAll(0, List.of("-s", savepoint.toString()));
      second = Job.submit(cluster, export);
      awaitExported(server);
      second.awaitMetric("partitionsReplaced", 1);
    } finally {
      second.cancel();
    }
  }

  private void awaitExported(ClickHouseServer server) {
    List<String> all = List.of(String.valueOf(pipeline.expected().stream().distinct().count()));
    await("all calls in ClickHouse")
        .until(
            () -> server.query(pipeline.topics().name(), "SELECT count() FROM calls"), all::equals);
  }

  private void recreate(String topic) throws Exception {
    try (Admin admin = pipeline.topics().admin()) {
      admin.deleteTopics(List.of(topic)).all().get();
      await("the topic's end").until(() -> !admin.listTopics().names().get().contains(topic));
    }
    pipeline.topics().succeed("topics", "--partitions", 1);
  }

  /** Returns the commit that the edge topic then ends with. */
  private Commit sendAndAwaitResults() throws IOException {
    pipeline.send(pipeline.calls().next(CALLS));
    pipeline.awaitAllResults();
    pipeline.awaitCommits();
    return lastCommit(edges);
  }

  private void assertExact() throws IOException {
    pipeline.awaitAllResults();
    pipeline.awaitCommits();
    Pipeline.assertSame(pipeline.results(), Oracle.DEFAULT.link(pipeline.expected()));
    assertThat(pipeline.committed().values(Topic.LATE)).isEmpty();
  }

  /** The job knows the last record that is left, and not the commits after it. */
  private void assertCutIsToldFrom(Commit kept) throws IOException {
    await("offsetsCut")
        .until(
            () ->
                pipeline.job(ASSEMBLER).metric("offsetsCut", "sum").orElse(0L) >= 2 * CALLS - 100);
    String told = edges + "-0 was truncated: the brokers lost offsets (\\d+) to";
    assertThat(Long.parseLong(Job.find(told, cluster.taskManagerLog())))
        .isBetween(kept.lastRecord + 1, kept.offset + 1);
  }

  private void cut(String topic, int position) throws IOException {
    cluster.kill(Service.KAFKA);
    try (FileRecords log = FileRecords.open(segmentOf(topic))) {
      log.truncateTo(position);
    }
    cluster.start();
    pipeline.committed().close();
  }

  private Commit lastCommit(String topic) throws IOException {
    FileRecords log = FileRecords.open(segmentOf(topic), false);
    try {
      Commit last = null;
      long lastRecord = -1;
      for (FileChannelRecordBatch batch : log.batches()) {
        if (batch.isControlBatch()) {
          int end = batch.position() + batch.sizeInBytes();
          last = new Commit(batch.baseOffset(), lastRecord, batch.position(), end);
        } else {
          lastRecord = batch.lastOffset();
        }
      }
      return last;
    } finally {
      log.closeHandlers();
    }
  }

  private File segmentOf(String topic) {
    return cluster.home().resolve("kafka/data/%s-0/%020d.log".formatted(topic, 0)).toFile();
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

  /**
   * A transaction's marker, the offset of the record before it, and the bytes of the log's file
   * that it takes.
   */
  private record Commit(long offset, long lastRecord, int position, int endPosition) {}
}

package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.local.Installation;
import io.chainstitch.local.SecuredBroker;
import io.chainstitch.local.Service;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The jobs on the cluster, as a user with a password in a file and only the documented ACLs. */
@Tag("slow")
class SecuredIT {
  private static final String OFTEN = "--checkpoint-interval=500ms";

  private final SecuredBroker broker = SecuredBroker.shared();
  private final TestPipeline pipeline = broker.newPipeline();
  private final List<String> user = broker.asUser(pipeline);
  private final Calls calls = new Calls(1, 10);
  private final Cluster cluster;
  private final List<Job> jobs = new CopyOnWriteArrayList<>();

  SecuredIT() throws IOException {
    cluster = Cluster.shared();
  }

  @AfterEach
  void cancel() throws IOException {
    for (Job job : jobs) {
      job.cancel();
    }
  }

  @Test
  void theJobsRunAndOneRestoresIntoAnotherTopicWhenTheOldIsGone() throws Exception {
    broker.grantAsDocumented(pipeline);
    List<Row> before = send();
    Job detector = submit(List.of(), DETECTOR.jar(), user, OFTEN);
    // Only the savepoint commits its output.
    Job assembler = submit(List.of(), ASSEMBLER.jar(), user, "--checkpoint-interval=14m");
    assembler.awaitMetric("results", before.stream().distinct().count());
    Path savepoint = assembler.stop();
    awaitResults(pipeline.topic("results"), before);
    String other = pipeline.topic("other");
    pipeline.succeed("topics", "--results-topic", other);
    try (Admin admin = pipeline.admin()) {
      admin.deleteTopics(List.of(pipeline.topic("results"))).all().get();
    }

    List<String> restore = List.of("-s", savepoint.toString());
    Job restored = submit(restore, ASSEMBLER.jar(), user, OFTEN, "--results-topic=" + other);

    awaitResults(other, send());
    assertThat(restored.failure()).isEmpty();
    detector.assertNeverRestarted();
    assertThat(cluster.taskManagerLog().contains("sesame")).as("the password is logged").isFalse();
  }

  @Test
  void aSecretThatIsNowhereFailsTheJobOnce() throws Exception {
    Job job = submit(List.of(), ASSEMBLER.jar(), broker.asUser(pipeline, "${env:NOWHERE}"));

    job.awaitState("FAILED");
    assertThat(job.failure()).contains("${env:NOWHERE} cannot be read");
  }

  @Test
  void aMissingRightToTheGroupIsRefused() throws Exception {
    broker.grant(pipeline, ResourceType.TOPIC, AclOperation.READ, AclOperation.WRITE);
    broker.grant(pipeline, ResourceType.TRANSACTIONAL_ID, AclOperation.WRITE);

    Invocation run = cluster.launcher().run("flink", "run", "-d", ASSEMBLER.jar(), user);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("the group " + pipeline.name() + ".assembler; grant Read");
  }

  @Test
  void aRecordThatTheTopicRefusesFailsTheJobOnce() throws Exception {
    broker.grantAsDocumented(pipeline);
    String tiny = pipeline.topic("tiny");
    pipeline.succeed("topics", "--edges-topic", tiny, "--topic-config", "max.message.bytes=50");
    send();

    Job job = submit(List.of(), DETECTOR.jar(), user, OFTEN, "--edges-topic=" + tiny);

    job.awaitState("FAILED");
    assertThat(job.failure()).contains("max.message.bytes");
  }

  @Test
  void allThreeJobsRunWithASecretThatOnlyTheTaskManagerHas() throws Exception {
    broker.grantAsDocumented(pipeline);
    cluster.kill(Service.TASKMANAGER);
    cluster.launcher().with("KAFKA_PASSWORD", SecuredBroker.PASSWORD).succeed("cluster", "start");
    List<Row> rows = send();

    for (String job : List.of("edge-detector-job", "assembler-job", "analytics-job")) {
      Path jar = Installation.find().jobJar(job);
      submit(List.of(), jar, broker.asUser(pipeline, "${env:KAFKA_PASSWORD}"), OFTEN);
    }

    awaitResults(pipeline.topic("results"), rows);
    await("figures").until(() -> !pipeline.succeed("read", "metrics").out().isEmpty());
  }

  private List<Row> send() {
    List<Row> rows = calls.next(500);
    pipeline.send(rows);
    return rows;
  }

  private void awaitResults(String topic, List<Row> rows) {
    await("the results")
        .until(() -> pipeline.resultsIn(topic).size() >= rows.stream().distinct().count());
    Pipeline.assertSame(pipeline.resultsIn(topic), Oracle.DEFAULT.link(rows));
  }

  private Job submit(List<String> flinkOptions, Path jar, List<String> options, String... more) {
    List<String> arguments = new ArrayList<>(flinkOptions);
    arguments.addAll(List.of(jar.toString(), "--parallelism=1", "--idle-after=2s"));
    arguments.addAll(options);
    arguments.addAll(List.of(more));
    Job job = Job.submit(cluster, arguments);
    jobs.add(job);
    return job;
  }
}

package io.chainstitch.cli.sink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.analytics.AnalyticsJob;
import io.chainstitch.assembler.AssemblerJob;
import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.kafka.JobTopics;
import io.chainstitch.kafka.Preflight;
import io.chainstitch.local.SecuredBroker;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.InstantiationUtil;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is refused before a job is submitted, and what is submitted. */
class PreflightIT {
  private static final SecuredBroker BROKER = SecuredBroker.shared();
  private static final TestPipeline OPEN = BROKER.newPipeline();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "acks=1 | acks",
        "acks=0 | acks",
        "retries=0 | retries",
        "max.in.flight.requests.per.connection=6 | max.in.flight",
        "delivery.timeout.ms=1000 | delivery.timeout.ms",
        "compression.type=zip | zip",
        "buffer.memory=1000 | batch.size",
        "max.poll.records=0 | max.poll.records",
        "interceptor.classes=com.example.Absent | com.example.Absent",
        "partition.assignment.strategy=com.example.Absent | com.example.Absent",
        "security.protocol=TLS | TLS",
        "security.protocol=SSL ssl.truststore.location=/absent.jks | /absent.jks",
        "security.protocol=SASL_SSL sasl.mechanism=PLAIN sasl.jaas.config=hunter2 | write it like",
        "security.protocol=SASL_SSL sasl.mechanism=PLAIN | sasl.jaas.config"
      })
  void refusesASettingThatAClientWould(String settings, String named) {
    String[] flags = Stream.of(settings.split(" ")).map("--kafka="::concat).toArray(String[]::new);

    assertThatThrownBy(() -> check(parse(OPEN.arguments(), flags)))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(named)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void namesEachMissingRightInTurn() throws Exception {
    TestPipeline pipeline = BROKER.newPipeline();
    JobOptions options = parse(BROKER.asUser(pipeline));

    assertThatThrownBy(() -> check(options)).hasMessageContaining("ACLs do not allow");
    BROKER.grant(pipeline, ResourceType.TOPIC, READ);
    assertThatThrownBy(() -> check(options))
        .hasMessageContaining(pipeline.topic("results") + "; grant Read and Write");
    BROKER.grant(pipeline, ResourceType.TOPIC, WRITE);
    assertThatThrownBy(() -> check(options)).hasMessageContaining("transactional ids");
    BROKER.grant(pipeline, ResourceType.TRANSACTIONAL_ID, WRITE);
    check(options);
    assertThatThrownBy(() -> check(parse(BROKER.asUser(pipeline), "--transaction-timeout=1h")))
        .hasMessageContaining("transaction.max.timeout.ms");
  }

  @Test
  void topicsNeedsNoRightToCreateTheOptionalOnes() throws Exception {
    TestPipeline pipeline = BROKER.newPipeline();
    BROKER.grantAsDocumented(pipeline);

    Invocation topics =
        Invocation.of(
            Stream.concat(
                    Stream.of("topics", "--sflow-topic=absent"), BROKER.asUser(pipeline).stream())
                .toArray());

    assertThat(topics.status()).isZero();
    assertThat(topics.err()).contains("skipped  absent");
  }

  @Test
  void aSecretGivenByReferenceIsInNoJobGraph(@TempDir Path directory) throws IOException {
    Path file = Files.writeString(directory.resolve("password"), "hunter2");
    List<BiConsumer<StreamExecutionEnvironment, JobOptions>> jobs =
        List.of(EdgeDetectorJob::define, AssemblerJob::define, AnalyticsJob::define);

    for (BiConsumer<StreamExecutionEnvironment, JobOptions> job : jobs) {
      assertThat(graph(job, "hunter2").contains("hunter2")).as("typed out").isTrue();
      assertThat(graph(job, "${file:" + file + "}").contains("hunter2")).as("in a file").isFalse();
    }
  }

  private static String graph(BiConsumer<StreamExecutionEnvironment, JobOptions> job, String secret)
      throws IOException {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment();
    job.accept(
        env,
        parse(
            OPEN.arguments(),
            "--parallelism=1",
            "--checkpoint-dir=/unused",
            "--kafka=ssl.key.password=" + secret));
    return new String(
        InstantiationUtil.serializeObject(env.getStreamGraph().getJobGraph()), ISO_8859_1);
  }

  private static void check(JobOptions options) throws InterruptedException {
    Preflight.check(options, new JobTopics(options).reads(Topic.EDGES).writes(Topic.RESULTS));
  }

  private static JobOptions parse(List<String> arguments, String... more) {
    return JobOptions.parse(
        Stream.concat(arguments.stream(), Stream.of(more)).toArray(String[]::new));
  }
}

package io.chainstitch.options;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ObjectArrays;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JobOptionsTest {
  private static final String BROKERS = "--bootstrap-servers=127.0.0.1:1";

  @TempDir Path dir;

  @Test
  void hasTheDocumentedDefaults() {
    JobOptions options = JobOptions.parse(BROKERS);

    assertThat(options.rule().maxLatencyMs()).isEqualTo(20_000);
    assertThat(options.rule().maxLinks()).isEqualTo(10_000);
    assertThat(options.maxDisorderMs()).isEqualTo(30_000);
    assertThat(options.idleAfterMs()).isEqualTo(60_000);
    assertThat(options.checkpointIntervalMs()).isEqualTo(10_000);
    assertThat(options.pipeline().topic(Topic.EDGES)).isEqualTo("chainstitch.edges");
    assertThat(options.bounded()).isFalse();
  }

  @Test
  void topicsAreRenamedByAFlagOrTheFile() throws Exception {
    String config = file("dead-letters-topic: lost\nedges-topic: loses\n", UTF_8);
    PipelineOptions pipeline =
        JobOptions.parse(BROKERS, "--config", config, "--edges-topic=wins").pipeline();

    assertThat(pipeline.topic(Topic.EDGES)).isEqualTo("wins");
    assertThat(pipeline.topic(Topic.DEAD_LETTERS)).isEqualTo("lost");
    assertThat(pipeline.topic(Topic.CALLS)).isEqualTo("chainstitch.calls");
    assertThat(pipeline.toArguments())
        .containsExactly(
            BROKERS, "--pipeline=chainstitch", "--edges-topic=wins", "--dead-letters-topic=lost");
    assertThatThrownBy(() -> JobOptions.parse(BROKERS, "--late-topic=a b"))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("--late-topic");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void flagsWinOverTheFile(String encoding) throws Exception {
    String yaml =
        "\uFEFFbootstrap-servers: 127.0.0.1:1\r\npipeline: shop\r\nidle-after: off\r\nclock-skew: 3ms\r\n"
            + "bounded: true\r\nkafka:\r\n  linger.ms: 5\r\n  client.id: a=b\r\n";

    JobOptions options =
        JobOptions.parse(
            "--clock-skew",
            "1.5s",
            "--config",
            file(yaml, Charset.forName(encoding)),
            "--kafka",
            "linger.ms=7");

    assertThat(options.rule().clockSkewMs()).isEqualTo(1_500);
    assertThat(options.idleAfterMs()).isEqualTo(Long.MAX_VALUE);
    assertThat(options.bounded()).isTrue();
    assertThat(options.pipeline().topic(Topic.LATE)).isEqualTo("shop.late");
    assertThat(options.pipeline().clientProperties())
        .containsEntry("linger.ms", "7")
        .containsEntry("client.id", "a=b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--max-disorer 5s | did you mean --max-disorder?",
        "--max-disorder 5 | write it like 500ms, 30s or 2m",
        "--max-links 0 | whole number from 1",
        "--output-format xml | JSON",
        "--pipeline a/b | letters, digits",
        "--from 9 --to 9 | earlier than --to",
        "--to yesterday | ISO-8601",
        "--transaction-timeout 5s | longer than --checkpoint-interval",
        "--kafka isolation.level=read_uncommitted | exactly-once",
        "--kafka sasl.jaas.confg=hunter2 | did you mean sasl.jaas.config?",
        "--kafak=ssl.key.password=hunter2 | did you mean --kafka?",
        "--kafka sasl.jaas.config=Module required password=hunter2 | put quotes",
        "--pipeline --kafka=ssl.key.password=hunter2 | --pipeline",
        "--kafka hunter2 | KEY=VALUE",
        "--config absent.yaml | absent.yaml: no such file"
      })
  void refusesWithAdviceAndNoSecret(String arguments, String advice) {
    assertThatThrownBy(() -> JobOptions.parse((BROKERS + " " + arguments).split(" ")))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(advice)
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "max_latency: 5s | did you mean max-latency?",
        "max-latency: soon | is not a duration",
        "pipeline: b | set twice",
        "max-links: [1, 2] | expected one value",
        "kafka: ssl.key.password: hunter2 | not YAML"
      })
  void namesTheLineOfTheFile(String line, String cause) throws Exception {
    String file = file("pipeline: a\n" + line + "\n", UTF_8);

    assertThatThrownBy(() -> JobOptions.parse(BROKERS, "--config=" + file))
        .hasMessageStartingWith(file + ": line 2: ")
        .hasMessageContaining(cause)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void theDetectorWaitsLongerForSegmentsUnlessToldOtherwise() {
    String segments = "--source=skywalking=segments";

    assertThat(JobOptions.parse(BROKERS).callDisorderMs()).isEqualTo(30_000);
    assertThat(JobOptions.parse(BROKERS, segments).callDisorderMs()).isEqualTo(120_000);
    assertThat(JobOptions.parse(BROKERS, segments, "--max-disorder=5s").callDisorderMs())
        .isEqualTo(5_000);
  }

  @Test
  void partsTheArgumentsAmongTheJobs() {
    JobOptions options =
        JobOptions.parse(
            BROKERS, "--start-afresh", "--window", "2s", "--export=a=b", "--export=c=d");

    assertThat(options.argumentsFor(List.of(DestinationOptions.class)))
        .containsExactly(BROKERS, "--start-afresh=true", "--export=a=b", "--export=c=d");
    assertThat(JobOptions.parse(Object.class, BROKERS, "--start-afresh=true").startAfresh())
        .isTrue();
  }

  @Test
  void needsBrokersUnlessAskedForHelp() {
    assertThatThrownBy(JobOptions::parse).hasMessageContaining("--bootstrap-servers");
    assertThat(JobOptions.parse("--help").helpRequested()).isTrue();
    assertThat(JobOptions.usage(JoinOptions.class))
        .contains("--idle-after", "--merge-twins")
        .doesNotContain("--network");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--span-skew=5s", "--max-latency=1s", "--window=2s", "--export=a=b"})
  void aJobRefusesTheFlagOfAnother(String flag) {
    assertThatThrownBy(() -> JobOptions.parse(Object.class, BROKERS, "--max-disorder=1s", flag))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(flag.split("=")[0], "another job takes it");
  }

  @ParameterizedTest
  @ValueSource(strings = {"[nginx=a, otlp=b]", "{nginx: a, otlp: b}"})
  void oneFileServesEveryJob(String sources) throws Exception {
    String yaml = "merge-twins: 5ms\nnetwork: n.yaml\nexport: [a=b]\nsource: " + sources;
    String config = "--config=" + file(yaml, UTF_8);

    assertThat(topicsOf(config)).containsExactly("a", "b");
    assertThat(topicsOf(config, "--source", "envoy=c")).containsExactly("c");
  }

  @ParameterizedTest
  @ValueSource(strings = {"span-skew: banana", "spam-skew: 5s", "max-operations: 0"})
  void aSlipInAnotherJobsKeyIsRefusedWithItsLine(String slip) throws Exception {
    String file = file("pipeline: a\n" + slip + "\n", UTF_8);

    assertThatThrownBy(() -> JobOptions.parse(Object.class, BROKERS, "--config=" + file))
        .hasMessageStartingWith(file + ": line 2: ");
  }

  private static Set<String> topicsOf(String... flags) {
    return JobOptions.parse(SourceOptions.class, ObjectArrays.concat(BROKERS, flags))
        .own(SourceOptions.class)
        .formatsByTopic("calls")
        .keySet();
  }

  private String file(String text, Charset charset) throws Exception {
    return Files.writeString(dir.resolve("job.yaml"), text, charset).toString();
  }
}

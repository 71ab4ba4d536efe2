package io.chainstitch.cli.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.local.TestBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RulesCommandIT {
  private static final String RULES =
      """
      - {name: slow, figure: p99_ms, thresholds: {warning: 3x}}
      - {name: busy, figure: calls, thresholds: {info: 500}}
      """;

  @TempDir private Path directory;

  @Test
  void rulesArePutListedAndDeleted() throws Exception {
    TestPipeline pipeline = TestPipeline.create(1);

    assertThat(pipeline.succeed("rules", "put", file(RULES)).err().lines())
        .containsExactly("added     slow", "added     busy");
    String listed = pipeline.succeed("rules", "list").out();
    assertThat(pipeline.succeed("rules", "put", file(listed.replace("3x", "4x"))).err().lines())
        .containsExactly("unchanged busy", "replaced  slow");
    Invocation typo = pipeline.run("rules", "delete", "bussy");
    pipeline.succeed("rules", "delete", "busy");

    assertThat(typo.status()).isOne();
    assertThat(typo.err()).contains("no rule is called 'bussy'; did you mean busy?");
    assertThat(pipeline.succeed("rules", "list").out()).contains("4x").doesNotContain("busy");
  }

  @Test
  void badRulesNeverTakeThePlaceOfGoodOnes() throws Exception {
    TestPipeline pipeline = TestPipeline.create(1);
    pipeline.succeed("rules", "put", file(RULES));
    String before = pipeline.succeed("rules", "list").out();

    Invocation refused =
        pipeline.run("rules", "put", file(RULES.replace("3x", "9x").replace("calls", "cals")));
    try (var producer = pipeline.producer(Map.of())) {
      byte[] garbage = {(byte) 0xC3, 0x28};
      producer.send(new ProducerRecord<>(pipeline.topic("rules"), "slow".getBytes(UTF_8), garbage));
    }
    Invocation after = pipeline.succeed("rules", "list");

    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("rules.yaml, line 2: unknown figure 'cals'");
    assertThat(after.out()).isEqualTo(before);
    assertThat(after.err()).contains("skipped the record 'slow', line 1: this is not UTF-8");
  }

  @Test
  void missingTopicIsNamed() {
    Invocation list =
        new TestPipeline(TestBroker.bootstrapServers(), "nowhere").run("rules", "list");

    assertThat(list.status()).isOne();
    assertThat(list.err()).contains("the topic nowhere.rules does not exist");
  }

  private Path file(String yaml) throws Exception {
    return Files.writeString(directory.resolve("rules.yaml"), yaml);
  }
}

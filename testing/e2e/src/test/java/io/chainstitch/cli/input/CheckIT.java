package io.chainstitch.cli.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import org.junit.jupiter.api.Test;

class CheckIT {
  private final TestPipeline pipeline = TestPipeline.create(1);
  private final String servers = pipeline.arguments().get(0);
  private final String name = pipeline.arguments().get(1);

  @Test
  void samplesTheNewestMessagesInTheirTopicsFormat() {
    Invocation.withInput(
        CheckCommandTest.WITH_PORTS, "send", servers, name, "--format=json", "--keep-ports", "-");

    assertThat(Invocation.of("check", servers, name, "--keep-ports").err())
        .contains("note [ports]: 2 calls", "calls: 2, rejected: 0, notes: 1");
    assertThat(Invocation.of("check", servers, name, "--keep-ports", "--sample=1").err())
        .contains("first call 'b'", "calls: 1,");
    assertThat(Invocation.of("check", servers, "--source=zipkin=" + pipeline.topic("calls")).err())
        .contains("partition 0, offset 1", "calls: 0, rejected: 2");
  }
}

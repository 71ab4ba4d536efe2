package io.chainstitch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.process.ExitStatus;
import java.util.List;
import org.junit.jupiter.api.Test;

class MainTest {
  @Test
  void everyCommandOfOurOwnHasHelpWithExamples() {
    String help = Invocation.of("--help").out();
    List<String> commands =
        help.substring(help.indexOf("Commands:"), help.indexOf("Examples:"))
            .lines()
            .filter(line -> line.matches("  [a-z].*"))
            .map(line -> line.trim().split(" ")[0])
            .filter(name -> !List.of("flink", "console-consumer").contains(name))
            .toList();

    assertThat(commands).contains("run", "generate", "send");
    for (String command : commands) {
      Invocation asked = Invocation.of(command, "--help");
      assertThat(asked.status()).as(command).isZero();
      assertThat(asked.out()).contains("Examples:", "chainstitch " + command);
    }
  }

  @Test
  void aMistypedCommandGetsASuggestion() {
    Invocation typo = Invocation.of("rnu", "calls.csv");

    assertThat(typo.status()).isEqualTo(ExitStatus.WRONG_USAGE);
    assertThat(typo.err()).contains("unknown command 'rnu'; did you mean run?");
  }

  @Test
  void noCommandIsWrongUsage() {
    Invocation bare = Invocation.of();

    assertThat(bare.status()).isEqualTo(ExitStatus.WRONG_USAGE);
    assertThat(bare.err()).contains("Commands:");
    assertThat(bare.out()).isEmpty();
  }
}

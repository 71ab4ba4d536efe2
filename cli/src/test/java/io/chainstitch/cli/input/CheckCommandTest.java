package io.chainstitch.cli.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckCommandTest {
  static final String WITH_PORTS =
      """
      id,src_ip,dst_ip,start_at_ms,latency_msec
      a,10.0.0.1:50001,10.0.0.2:80,1714564800000,100
      b,10.0.0.2:50002,10.0.0.3:80,1714564800010,50
      """;

  @ParameterizedTest
  @ValueSource(
      strings = {"check --keep-ports -", "run --keep-ports --direct -", "explain --keep-ports a -"})
  void everyCommandGivesTheNoteOnce(String command) {
    Invocation run = Invocation.withInput(WITH_PORTS, (Object[]) command.split(" "));

    assertThat(run.status()).isZero();
    assertThat(run.err()).containsOnlyOnce("note [ports]: 2 calls").contains("--keep-ports");
  }

  @Test
  void itShowsTheClocksOffsetsThatChainsAllowFor() {
    String bothEnds =
        """
        src_ip,dst_ip,start_at_ms,latency_msec,wire_id
        a,b,1714564800000,50,7
        a,b,1714564800031,48,7
        """;

    assertThat(Invocation.withInput(bothEnds, "check", "-").err())
        .contains("clocks: the clock of b is 30.0 ms ahead of that of a", "calls: 1,");
  }

  @Test
  void cleanInputGetsOnlyTheCounts() {
    assertThat(Invocation.withInput(WITH_PORTS, "check", "-"))
        .isEqualTo(new Invocation(0, "", "calls: 2, rejected: 0, notes: 0\n"));
  }

  @Test
  void aRowRejectedForItsUnitGetsANoteWithItsPlace() {
    String micros = WITH_PORTS.replace("1714564800010", "1714564800010000");

    Invocation check = Invocation.withInput(micros, "check", "--ignore-ports", "-");

    assertThat(check.status()).isEqualTo(3);
    assertThat(check.err())
        .contains("note [units]", "microseconds, first at standard input, line 3");
  }

  @Test
  void noOutputReplacesTheInventory(@TempDir Path dir) throws IOException {
    String services = "services: [{name: cart, addresses: [10.0.0.2]}]";
    Path inventory = Files.writeString(dir.resolve("inventory.yaml"), services);

    for (String output : new String[] {"--out", "--rejects"}) {
      Invocation run =
          Invocation.withInput(
              WITH_PORTS, "run", "--direct", "-", "--inventory", inventory, output, inventory);

      assertThat(run.status()).isEqualTo(2);
      assertThat(inventory).hasContent(services);
    }
  }
}

package io.chainstitch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.oracle.Programs;
import java.io.File;
import org.junit.jupiter.api.Test;

class PrometheusRulesIT {
  @Test
  void eachTroubleRaisesItsAlertAndHealthNone() throws Exception {
    Process promtool =
        new ProcessBuilder(Programs.find("promtool").toString(), "test", "rules", "alerts-test.yml")
            .directory(new File(System.getProperty("chainstitch.root"), "deploy/prometheus"))
            .redirectErrorStream(true)
            .start();

    String said = new String(promtool.getInputStream().readAllBytes(), UTF_8);

    assertThat(promtool.waitFor()).as(said).isZero();
  }
}

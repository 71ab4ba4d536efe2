package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.faults.Upgrade.Subject;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** From a release's savepoint, each of today's jobs writes what the release wrote from it. */
@Tag("long")
class UpgradesIT {
  static Stream<Arguments> upgrades() throws IOException {
    return Release.all().stream()
        .filter(Upgrade::isKeptBy)
        .flatMap(release -> Stream.of(Subject.values()).map(job -> Arguments.of(release, job)));
  }

  @ParameterizedTest
  @MethodSource("upgrades")
  void theJobFinishesWhatTheReleaseBegan(Release release, Subject subject) throws IOException {
    try (Upgrade upgrade = new Upgrade(release, subject, Cluster.shared())) {
      List<String> right = release.lines(upgrade.part() + "/written.gz");
      upgrade.send("before");
      upgrade.send("after");

      Job job = upgrade.start(Path.of(System.getProperty("chainstitch.root")), true);
      await("all output")
          .pollInterval(Duration.ofMillis(500))
          .failFast(job::checkAlive)
          .until(() -> upgrade.written().size(), size -> size >= right.size());
      job.awaitCheckpoints(2);

      assertThat(Release.withoutDoubts(upgrade.written()))
          .containsExactlyInAnyOrderElementsOf(Release.withoutDoubts(right));
    }
  }
}

package io.chainstitch.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalClusterTest {
  @TempDir Path directory;

  @Test
  void aPidThatNowBelongsToAnotherProgramIsLeftAlone() throws IOException {
    LocalCluster cluster = prepared("home");
    Process stranger = new ProcessBuilder("cat").start();
    try {
      Files.writeString(cluster.home().pidFile(Service.KAFKA), stranger.pid() + " local-gone\n");

      assertThat(cluster.pid(Service.KAFKA)).isEmpty();
      assertThat(cluster.stop()).isEmpty();
      assertThat(stranger.isAlive()).isTrue();
    } finally {
      stranger.destroy();
    }
  }

  @Test
  void eachHomeHasPortsOfItsOwnAndKeepsThemAndItsEdits() throws IOException {
    LocalCluster first = prepared("first");
    LocalCluster second = prepared("second");
    String servers = first.bootstrapServers();
    Files.writeString(first.home().flinkConfFile(), "rest.port: 8081\n", StandardOpenOption.APPEND);

    first.home().prepare();

    assertThat(first.bootstrapServers()).isEqualTo(servers).isNotEqualTo(second.bootstrapServers());
    assertThat(first.flinkUrl()).isEqualTo("http://127.0.0.1:8081");
  }

  @Test
  void theDataIsForItsOwnerOnlyAlsoInAHomeFromBefore() throws IOException {
    Path home = prepared("home").home().directory();
    Files.setPosixFilePermissions(
        home.resolve("kafka"), PosixFilePermissions.fromString("rwxr-xr-x"));

    LocalCluster.at(home).home().prepare();

    for (String name : List.of(".", "kafka", "checkpoints", "savepoints", "logs", "scratch")) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(home.resolve(name))))
          .as(name)
          .isEqualTo("rwx------");
    }
  }

  @Test
  void theTaskManagersHeapFollowsTheSettings() throws IOException {
    ClusterHome home = prepared("home").home();
    Files.writeString(
        home.flinkConfFile(),
        "taskmanager.memory.task.heap.size: 896m\n",
        StandardOpenOption.APPEND);

    assertThat(new FlinkJvms(home).taskManager("id")).contains("-Xmx" + (1L << 30));
  }

  @Test
  void aBadMemorySettingIsNamedWithItsFile() throws IOException {
    ClusterHome home = prepared("home").home();
    Files.writeString(
        home.flinkConfFile(), "taskmanager.memory.managed.size: lots\n", StandardOpenOption.APPEND);

    assertThatThrownBy(() -> new FlinkJvms(home).taskManager("id"))
        .isInstanceOf(CommandFailure.class)
        .hasMessageContainingAll("flink-conf.yaml", "taskmanager.memory.managed.size");
  }

  @Test
  @Tag("slow")
  void aPortThatIsTakenIsNamedWithItsFile() throws IOException {
    LocalCluster cluster = prepared("home");
    try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getByName(Ports.LOOPBACK))) {
      cluster.home().broker().configure(other.getLocalPort(), Ports.pick(), Map.of());

      assertThatThrownBy(cluster::start)
          .hasMessageContainingAll(
              "port " + other.getLocalPort() + " is taken", "server.properties");
    } finally {
      cluster.stop();
    }
  }

  @Test
  void aHomeThatFlinksSettingsCannotNameIsRefused() {
    assertThatThrownBy(() -> prepared("c#")).hasMessageContaining("CHAINSTITCH_HOME");
  }

  private LocalCluster prepared(String name) throws IOException {
    LocalCluster cluster = LocalCluster.at(directory.resolve(name));
    cluster.home().prepare();
    return cluster;
  }
}

package io.chainstitch.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalBrokerIT {
  @TempDir Path directory;

  @Test
  @Tag("slow")
  void keepsItsTopicsAndItsPortThroughARestart() throws Exception {
    try (LocalBroker broker = LocalBroker.start(directory)) {
      Map<String, Object> client = Map.of("bootstrap.servers", broker.bootstrapServers());
      try (Admin admin = Admin.create(client)) {
        admin.createTopics(List.of(new NewTopic("kept", 1, (short) 1))).all().get();
      }
      long firstPid = broker.pid();

      broker.restart();

      assertThat(broker.pid()).isNotEqualTo(firstPid);
      try (Admin admin = Admin.create(client)) {
        assertThat(admin.listTopics().names().get()).containsExactly("kept");
      }
    }
  }

  @Test
  void saysWhichSettingKeptItFromStarting() {
    assertThatThrownBy(() -> LocalBroker.start(directory, Map.of("num.io.threads", "many")))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("num.io.threads");
  }

  @Test
  void diesWhenItsParentIsKilled() throws Exception {
    String classPath = System.getProperty("java.class.path");
    Process parent =
        new ProcessBuilder(
                Installation.java(), "-cp", classPath, Parent.class.getName(), directory.toString())
            .start();
    try {
      long pid = Long.parseLong(parent.inputReader().readLine());
      ProcessHandle broker = ProcessHandle.of(pid).orElseThrow();
      assertThat(broker.info().commandLine()).isPresent();

      parent.destroyForcibly();

      // An orphan that nobody reaps still counts as alive, but it has no command line.
      await().atMost(Duration.ofSeconds(30)).until(() -> broker.info().commandLine().isEmpty());
    } finally {
      parent.destroyForcibly();
    }
  }

  static final class Parent {
    public static void main(String[] args) throws IOException {
      System.out.println(LocalBroker.start(Path.of(args[0])).pid());
      System.in.read();
    }
  }
}

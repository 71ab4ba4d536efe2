package io.chainstitch.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LauncherIT {
  @TempDir Path directory;

  @Test
  void worksThroughRelativeAndAbsoluteLinksAndHonoursJavaOpts() throws IOException {
    Launcher launcher = Launcher.in(directory);
    Files.createSymbolicLink(directory.resolve("first link"), launcher.script());
    Path link = Files.createDirectory(directory.resolve("my bin")).resolve("cs");
    Files.createSymbolicLink(link, Path.of("../first link"));

    Invocation version =
        launcher
            .at(link)
            .with("JAVA_OPTS", "-XX:+UseG1GC -XX:+PrintCommandLineFlags")
            .succeed("--version");

    assertThat(version.out()).contains("-XX:+UseG1GC").containsPattern("chainstitch \\d+\\.\\d+");
  }

  @ParameterizedTest
  @CsvSource({"1.8.0_402, 8", "11.0.22, 11", "99-ea, 99"})
  void anUnsupportedJdkGetsAPlainMessage(String version, int major) throws IOException {
    script("jdk/bin/java", "echo 'openjdk version \"" + version + "\"' >&2");

    Invocation refused =
        Launcher.in(directory).with("JAVA_HOME", directory.resolve("jdk")).run("--help");

    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.err()).hasLineCount(1).contains("is Java " + major + ",", "JDK 17");
  }

  @Test
  void aJavaHomeWithNoJavaIsNamed() {
    assertThat(Launcher.in(directory).with("JAVA_HOME", directory).run("--help").err())
        .contains("JAVA_HOME is " + directory);
  }

  @Test
  void aFailedFirstBuildShowsMavensErrorOnStandardErrorAlone() throws IOException {
    Path copy = Files.createDirectories(directory.resolve("checkout/bin")).resolve("chainstitch");
    Files.copy(Installation.find().launcher(), copy, StandardCopyOption.COPY_ATTRIBUTES);
    Files.createFile(directory.resolve("checkout/pom.xml"));
    script("tools/mvn", "echo '[INFO] Building proto 1 [2/9]'; echo '[ERROR] no network'; exit 1");
    String path = directory.resolve("tools") + File.pathSeparator + System.getenv("PATH");

    Invocation failed = Launcher.in(directory).at(copy).with("PATH", path).run("--help");

    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.out()).isEmpty();
    assertThat(failed.err()).contains("proto 1 [2/9]", "no network", "build.log");
    assertThat(directory.resolve("checkout/target").toFile().list()).containsExactly("build.log");
  }

  @Test
  void commandsThatNeedTheLocalClusterSayHowToStartIt() {
    for (List<String> command :
        List.of(
            List.of("read", "results"),
            List.of("flink", "list"),
            List.of("console-consumer", "--topic", "t"))) {
      Invocation refused = Launcher.in(directory).run(command);

      assertThat(refused.status()).isEqualTo(1);
      assertThat(refused.err()).hasLineCount(1).contains("chainstitch cluster start");
    }
  }

  @Test
  void aFlinkHomeWithAnotherFlinkIsRefused() throws IOException {
    Files.createFile(
        Files.createDirectories(directory.resolve("flink/lib")).resolve("flink-dist-1.20.0.jar"));

    Invocation refused =
        Launcher.in(directory).with("FLINK_HOME", directory.resolve("flink")).run("flink", "-h");

    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.err()).contains("FLINK_HOME", "Flink 1.12");
  }

  private void script(String name, String body) throws IOException {
    Path file = directory.resolve(name);
    Files.createDirectories(file.getParent());
    assertThat(Files.writeString(file, "#!/bin/sh\n" + body + "\n").toFile().setExecutable(true))
        .isTrue();
  }
}

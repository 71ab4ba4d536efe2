package io.chainstitch;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.local.Installation;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The jars for {@code flink run} must load on a stock Flink 1.12 with Java 8. */
class JobJarsIT {
  private static final int JAVA_8 = 52;

  /** The Kafka connector is not part of a Flink distribution, so a job brings it. */
  private static final String CONNECTOR =
      "org/apache/flink/(streaming/connectors/kafka|connector/(kafka|base)|streaming/util/serialization)/.*";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "edge-detector-job",
        "assembler-job",
        "analytics-job",
        "export-job",
        "traffic-job"
      })
  void holdsJava8BytecodeAndNoneOfFlinksRuntime(String module) throws IOException {
    try (JarFile jar = new JarFile(Installation.find().jobJar(module).toFile())) {
      List<String> classes = new ArrayList<>();
      List<String> tooNew = new ArrayList<>();
      for (JarEntry entry : jar.stream().filter(e -> e.getName().endsWith(".class")).toList()) {
        classes.add(entry.getName());
        try (DataInputStream in = new DataInputStream(jar.getInputStream(entry))) {
          in.skipNBytes(6);
          // Only GraalVM's compiler loads the mail library's "nativeimage" package.
          if (in.readUnsignedShort() > JAVA_8 && !entry.getName().contains("/nativeimage/")) {
            tooNew.add(entry.getName());
          }
        }
      }

      assertThat(tooNew).isEmpty();
      assertThat(
              classes.stream()
                  .filter(
                      name ->
                          name.matches(
                              "(org/(apache/(flink|logging)|rocksdb|slf4j)|scala|akka)/.*")))
          .isNotEmpty()
          .allMatch(name -> name.matches(CONNECTOR));
      String main = jar.getManifest().getMainAttributes().getValue("Main-Class");
      assertThat(classes).contains(main.replace('.', '/') + ".class");
    }
  }
}

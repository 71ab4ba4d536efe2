package io.chainstitch.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;

/** A program that was compiled against a release's offered classes still links with today's. */
class OfferedClassesIT {
  static final String FILE = "offered.gz";

  @Test
  void everySignatureAndFieldNumberThatAReleaseOfferedIsStillThere() throws IOException {
    Set<String> today = signatures(Path.of(System.getProperty("chainstitch.root")));
    Set<String> promised = new TreeSet<>();
    for (Release release : Release.all()) {
      if (Files.exists(release.file(FILE))) {
        promised.addAll(release.lines(FILE));
      }
    }

    assertThat(promised).anyMatch(line -> line.contains("START_AT_MS_FIELD_NUMBER = 4"));
    assertThat(promised.stream().filter(line -> !today.contains(line))).as("gone").isEmpty();
  }

  /** The public members of what a built checkout offers, each after the name of its class. */
  static Set<String> signatures(Path checkout) throws IOException {
    Path messages = checkout.resolve("cli/target/lib/io.chainstitch.chainstitch-proto.jar");
    Set<String> all = new TreeSet<>();
    try (JarFile jar = new JarFile(messages.toFile())) {
      List<String> classes =
          jar.stream()
              .map(JarEntry::getName)
              .filter(name -> name.matches(".*\\D\\.class"))
              .toList();
      all.addAll(
          members(messages, classes.stream().map(name -> name.replace(".class", "")).toList(), ""));
    }
    List<String> formatters =
        List.of(
            "io.chainstitch.formatter.JsonFormatter",
            "io.chainstitch.formatter.LegacyJsonFormatter");
    all.addAll(
        members(checkout.resolve("formatter/target/chainstitch-formatter.jar"), formatters, ""));
    all.addAll(
        members(
            checkout.resolve("cli/target/chainstitch-cli.jar"),
            List.of("io.chainstitch.cli.Main"),
            " main("));
    for (String job : List.of("edge-detector", "assembler", "analytics", "export", "traffic")) {
      Path path = checkout.resolve("%1$s-job/target/%1$s-job.jar".formatted(job));
      try (JarFile jar = new JarFile(path.toFile())) {
        String main = jar.getManifest().getMainAttributes().getValue("Main-Class");
        all.addAll(members(path, List.of(main), " main("));
      }
    }
    return all;
  }

  private static List<String> members(Path jar, List<String> classes, String containing) {
    List<String> arguments =
        new ArrayList<>(List.of("-public", "-constants", "-cp", jar.toString()));
    arguments.addAll(classes);
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    int status =
        ToolProvider.findFirst("javap")
            .orElseThrow()
            .run(out, out, arguments.toArray(String[]::new));
    assertThat(status).as(text.toString()).isZero();
    List<String> members = new ArrayList<>();
    String owner = "";
    for (String line : text.toString().lines().toList()) {
      if (line.endsWith("{")) {
        owner = line.replaceFirst(".*?(class|interface) (\\S+).*", "$2");
      } else if (line.startsWith("  ") && line.contains(containing)) {
        members.add(owner + ":" + line.replaceFirst(" throws .*|;$", ""));
      }
    }
    return members;
  }
}

package io.chainstitch.local;

import java.io.File;
import java.lang.management.ManagementFactory;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Where the jars are, in a built checkout or in the unpacked tarball. */
public final class Installation {
  private final Path root;
  private final boolean unpacked;

  private Installation(Path root) {
    this.root = root;
    this.unpacked = !Files.exists(root.resolve("pom.xml"));
  }

  /** The installation that this class was loaded from. */
  public static Installation find() {
    Path code = codeLocation();
    for (Path dir = code; dir != null; dir = dir.getParent()) {
      if (Files.isRegularFile(dir.resolve("bin/chainstitch"))) {
        return new Installation(dir);
      }
    }
    throw new IllegalStateException("no directory above " + code + " holds bin/chainstitch");
  }

  public Path launcher() {
    return root.resolve("bin/chainstitch");
  }

  /** The jar for {@code flink run}, by its module's name, such as {@code assembler-job}. */
  public Path jobJar(String module) {
    return root.resolve(unpacked ? "jobs" : module + "/target").resolve(module + ".jar");
  }

  public Path formatterJar() {
    return root.resolve(unpacked ? "lib" : "formatter/target").resolve("chainstitch-formatter.jar");
  }

  /** Kafka's broker and tools. */
  public String brokerClassPath() {
    if (unpacked) {
      return jarsIn(root.resolve("lib/broker"));
    }
    Path target = root.resolve("runtime/broker/target");
    return target.resolve("classes") + File.pathSeparator + jarsIn(target.resolve("lib"));
  }

  /** The directory that stands in for a Flink distribution: it has Flink's jars in {@code lib}. */
  Path bundledFlink() {
    return root.resolve(unpacked ? "lib/flink" : "runtime/flink/target");
  }

  /** The class path entry that holds {@code LoopbackMain}. */
  Path loopbackMain() {
    return bundledFlink().resolve(unpacked ? "chainstitch-flink.jar" : "classes");
  }

  /** The {@code java} that runs this process. */
  public static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  /** What the launcher has allowed this JVM, which Flink and Kafka need in theirs too. */
  public static List<String> accessOptions() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.matches("--(add-opens|enable-native-access|sun-misc-unsafe).*"))
        .toList();
  }

  static String jarsIn(Path directory) {
    return directory + File.separator + "*";
  }

  private static Path codeLocation() {
    try {
      return Path.of(
          Installation.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}

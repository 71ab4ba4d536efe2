package io.chainstitch.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;

/** Edits a local cluster's settings before its first start, as its user may. */
public final class ClusterSettings {
  private ClusterSettings() {}

  public static void write(
      Path directory, int brokerPort, Map<String, String> broker, List<String> flinkConfLines)
      throws IOException {
    ClusterHome home = new ClusterHome(directory);
    home.broker().configure(brokerPort, Ports.pick(), broker);
    home.prepare();
    Files.write(home.flinkConfFile(), flinkConfLines, StandardOpenOption.APPEND);
  }
}

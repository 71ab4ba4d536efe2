package io.chainstitch.oracle;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A real Zipkin on loopback, which keeps its spans in memory. */
public final class ZipkinServer {
  private ZipkinServer() {}

  public static ServerProcess start(String... options) throws IOException, InterruptedException {
    Path jar = ServerProcess.installed("zipkin-server-exec.jar");
    ServerProcess zipkin = new ServerProcess();
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-jar",
                jar.toString(),
                "--armeria.ports[0].ip=127.0.0.1",
                "--armeria.ports[0].port=" + zipkin.port(),
                "--armeria.ports[0].protocols[0]=http"));
    command.addAll(List.of(options));
    zipkin.start(command, "/health");
    return zipkin;
  }
}

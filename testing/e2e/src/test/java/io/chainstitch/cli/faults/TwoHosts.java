package io.chainstitch.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.oracle.Programs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Two network namespaces on one cable. The front calls the back, which calls the front again. */
final class TwoHosts implements AutoCloseable {
  static final String FRONT = "10.77.0.1";
  static final String BACK = "10.77.0.2";

  private static final String APPLICATION =
      """
      import http.client, http.server, sys
      def get(host, path):
          connection = http.client.HTTPConnection(host, 8080)
          connection.request("GET", path)
          connection.getresponse().read()
      class Handler(http.server.BaseHTTPRequestHandler):
          def do_GET(self):
              if self.path.startswith("/order"):
                  get(self.client_address[0], self.path.replace("order", "stock"))
              self.send_response(200)
              self.send_header("Content-Length", "0")
              self.end_headers()
      if len(sys.argv) > 1:
          for number in range(int(sys.argv[2])):
              get(sys.argv[1], f"/order/{number}")
      else:
          http.server.socketserver.TCPServer.allow_reuse_address = True
          server = http.server.socketserver.ThreadingTCPServer(("0.0.0.0", 8080), Handler)
          print(flush=True)
          server.serve_forever()
      """;

  private final String ip = Programs.find("ip").toString();
  private final String python = Programs.find("python3").toString();
  private final String prefix = "chainstitch-" + ProcessHandle.current().pid() + "-";
  private final List<Process> processes = new ArrayList<>();

  TwoHosts() throws IOException, InterruptedException {
    if (run(ip, "netns", "add", prefix + FRONT) != 0) {
      throw Programs.missing("The right to make network namespaces");
    }
    assertThat(run(ip, "netns", "add", prefix + BACK)).isZero();
    ip(FRONT, "link add cable type veth peer name cable netns " + prefix + BACK);
    for (String host : List.of(FRONT, BACK)) {
      ip(host, "address add " + host + "/24 dev cable");
      ip(host, "link set cable up");
      ip(host, "link set lo up");
      ProcessBuilder server = new ProcessBuilder(python, "-c", APPLICATION);
      Process started = start(host, server.redirectError(ProcessBuilder.Redirect.DISCARD));
      assertThat(started.getInputStream().read()).as("the server's first line").isEqualTo('\n');
    }
  }

  Process start(String host, ProcessBuilder builder) throws IOException {
    List<String> command = new ArrayList<>(List.of(ip, "netns", "exec", prefix + host));
    command.addAll(builder.command());
    processes.add(builder.command(command).start());
    return processes.get(processes.size() - 1);
  }

  /** One after another. Each is two calls. */
  void order(int requests) throws IOException, InterruptedException {
    ProcessBuilder client = new ProcessBuilder(python, "-c", APPLICATION, BACK, "" + requests);
    assertThat(start(FRONT, client.redirectError(ProcessBuilder.Redirect.INHERIT)).waitFor())
        .isZero();
  }

  /** {@code kill -9}, with what it has started. */
  static void kill(Process process) {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }

  @Override
  public void close() throws IOException, InterruptedException {
    processes.forEach(TwoHosts::kill);
    run(ip, "netns", "delete", prefix + FRONT);
    run(ip, "netns", "delete", prefix + BACK);
  }

  private void ip(String host, String words) throws IOException, InterruptedException {
    assertThat(run((ip + " -n " + prefix + host + " " + words).split(" "))).as(words).isZero();
  }

  private static int run(String... command) throws IOException, InterruptedException {
    return new ProcessBuilder(command)
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start()
        .waitFor();
  }
}

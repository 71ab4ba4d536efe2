package io.chainstitch.benchmarks.survey;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** What a user does to a command that runs until it is stopped. */
interface Visit {
  void pay(Run run, int records) throws IOException, InterruptedException;

  static void lookOnceItHasRead(Run run, int calls) throws IOException, InterruptedException {
    run.await("(The input has ended)");
    look(run);
  }

  /** {@code serve} has no end of input, so it is done when its page has stood still for a while. */
  static void lookOnceItRests(Run run, int calls) throws IOException, InterruptedException {
    long version = -1;
    while (true) {
      JsonNode status = new ObjectMapper().readTree(get(run, "api/status"));
      if (status.path("warnings").isEmpty() && status.path("version").asLong() == version) {
        break;
      }
      version = status.path("warnings").isEmpty() ? status.path("version").asLong() : -1;
      run.pause(1_000);
    }
    look(run);
  }

  static void keepAsking(Run run, int requests) throws IOException, InterruptedException {
    run.await("(The input has ended)");
    List<String> paths = List.of("", "api/status", "api/page", "api/chains");
    for (int request = 0; request < requests; request++) {
      get(run, paths.get(request % paths.size()));
    }
  }

  /** UDP cannot push back, so it sends slowly enough for a small socket buffer. */
  static void sendDatagrams(Run run, int datagrams) throws IOException, InterruptedException {
    int port = Integer.parseInt(run.await("listening on \\S+:(\\d+)"));
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      int sent = 0;
      for (byte[] datagram : Inputs.datagrams(datagrams)) {
        socket.send(new DatagramPacket(datagram, datagram.length, socket.getLocalAddress(), port));
        if (++sent % 20 == 0) {
          run.pause(sent == 20 ? 1_000 : 1);
        }
      }
    }
    run.pause(500);
  }

  private static void look(Run run) throws IOException, InterruptedException {
    get(run, "");
    if (get(run, "api/chains?limit=10000").equals("[]")) {
      throw new CommandFailure("the page has no chains");
    }
  }

  private static String get(Run run, String path) throws IOException, InterruptedException {
    URI page = URI.create(run.await("The page is at (\\S+)\\n"));
    try (var answer = page.resolve("/" + path).toURL().openStream()) {
      return new String(answer.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}

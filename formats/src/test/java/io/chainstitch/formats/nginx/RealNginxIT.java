package io.chainstitch.formats.nginx;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.chainstitch.call.Call;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.Programs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A real nginx, with the log_format that the manual says to paste. Linux has all of 127/8. */
@EnabledOnOs(OS.LINUX)
class RealNginxIT {
  private static final String CONFIG =
      """
      daemon off; master_process off; pid pid; events {}
      http {
        FORMAT
        client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
        uwsgi_temp_path temp; scgi_temp_path temp;
        proxy_cache_path cache keys_zone=pages:1m;
        access_log off;
        upstream flaky { server 127.0.42.9:PORT; server 127.0.42.3:PORT backup; }
        upstream gone { server 127.0.42.8:PORT down; server 127.0.42.9:PORT down; }
        server {
          listen 127.0.42.2:PORT;
          access_log access.log chainstitch;
          location / { proxy_pass http://127.0.42.3:PORT; }
          location /cached { proxy_pass http://127.0.42.3:PORT; proxy_cache pages; proxy_cache_valid 1h; }
          location /retried { proxy_pass http://flaky; }
          location /gone { proxy_pass http://gone; }
        }
        server {
          listen 127.0.42.3:PORT;
          location / { return 200 "ok"; }
          location /broken { return 503; }
        }
      }
      """;

  @TempDir Path home;

  @Test
  void everyKindOfRequestGivesItsCalls() throws IOException, InterruptedException {
    List<Call> calls =
        logOf("/cart/17?q=\"x\"", "/broken", "/cached", "/cached", "/retried", "/gone");

    assertThat(calls)
        .extracting(call -> call.dstIp() + " " + Rows.outcome(call))
        .containsExactly(
            "127.0.42.2 GET /cart/{id} 200",
            "127.0.42.3 GET /cart/{id} 200",
            "127.0.42.2 GET /broken 503 failed",
            "127.0.42.3 GET /broken 503 failed",
            "127.0.42.2 GET /cached 200",
            "127.0.42.3 GET /cached 200",
            "127.0.42.2 GET /cached 200",
            "127.0.42.2 GET /retried 200",
            "127.0.42.9 GET /retried 502 failed",
            "127.0.42.3 GET /retried 200",
            "127.0.42.2 GET /gone 502 failed");
    Call request = calls.get(0);
    for (Call call : calls) {
      request = call.dstIp().equals("127.0.42.2") ? call : request;
      assertThat(call.equals(request) || Rule.DEFAULT.isParent(request, call))
          .as("%s", call)
          .isTrue();
      assertThat(call.details().traceId()).hasSize(32).isEqualTo(request.details().traceId());
    }
  }

  private List<Call> logOf(String... paths) throws IOException, InterruptedException {
    String manual = Files.readString(Path.of("../docs/nginx.md"));
    int from = manual.indexOf("log_format chainstitch");
    String format = manual.substring(from, manual.indexOf(';', from) + 1);
    InetAddress proxy = InetAddress.getByAddress(new byte[] {127, 0, 42, 2});
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, proxy)) {
      port = free.getLocalPort();
    }
    Files.writeString(
        home.resolve("nginx.conf"), CONFIG.replace("PORT", "" + port).replace("FORMAT", format));
    Process nginx =
        new ProcessBuilder(
                Programs.find("nginx").toString(),
                "-p",
                home.toString(),
                "-c",
                "nginx.conf",
                "-e",
                "errors")
            .redirectErrorStream(true)
            .redirectOutput(home.resolve("out").toFile())
            .start();
    Path log = home.resolve("access.log");
    try {
      await().atMost(Duration.ofMinutes(1)).until(() -> Files.exists(home.resolve("pid")));
      for (String path : paths) {
        try (Socket client = new Socket(proxy, port)) {
          client.setSoTimeout(60_000);
          client.getOutputStream().write(("GET " + path + " HTTP/1.0\r\n\r\n").getBytes(UTF_8));
          client.getInputStream().readAllBytes();
        }
      }
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> Files.readAllLines(log).size() == paths.length);
    } finally {
      nginx.destroy();
      nginx.waitFor();
    }
    Reading reading = Reading.of(Formats.named("nginx"), Files.readAllBytes(log));
    assertThat(reading.rejects()).isEmpty();
    return reading.calls();
  }
}

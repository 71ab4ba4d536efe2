package io.chainstitch.benchmarks.rig;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.util.ArrayList;
import java.util.List;

/** What the benchmark asks Flink's REST API. */
public final class FlinkRest {
  private static final int TIMEOUT_MS = 60_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final String url;

  public FlinkRest(String url) {
    this.url = url;
  }

  /** The sum over a job's subtasks of one of the project's metrics. It is a second or two old. */
  public long sum(String job, String metric) throws IOException {
    long sum = 0;
    for (JsonNode vertex : get("/jobs/" + job).path("vertices")) {
      String metrics =
          "/jobs/" + job + "/vertices/" + vertex.path("id").asText() + "/subtasks/metrics";
      List<String> ids = new ArrayList<>(get(metrics).findValuesAsText("id"));
      ids.removeIf(id -> !id.endsWith(".chainstitch." + metric));
      for (String id : ids) {
        sum += get(metrics + "?agg=sum&get=" + id).path(0).path("sum").asLong();
      }
    }
    return sum;
  }

  /** A figure from a job that has restarted would mean nothing. */
  void requireHealthy(String job) throws IOException {
    JsonNode failure = get("/jobs/" + job + "/exceptions").path("root-exception");
    if (failure.isTextual()
        || get("/jobs/" + job + "/checkpoints").path("counts").path("restored").asInt() > 0) {
      throw new CommandFailure("a job failed while it was measured: " + failure.asText(""));
    }
  }

  public JsonNode get(String path) throws IOException {
    URLConnection rest = URI.create(url + path).toURL().openConnection(Proxy.NO_PROXY);
    rest.setConnectTimeout(TIMEOUT_MS);
    rest.setReadTimeout(TIMEOUT_MS);
    try (InputStream in = rest.getInputStream()) {
      return JSON.readTree(in);
    }
  }
}

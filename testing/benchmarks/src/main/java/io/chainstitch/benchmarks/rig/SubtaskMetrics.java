package io.chainstitch.benchmarks.rig;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;

/** Shows how evenly the subtasks of the rig's running jobs share their work. */
public final class SubtaskMetrics {
  private SubtaskMetrics() {}

  /** One of the project's metrics, summed over the operators' subtasks that have this index. */
  public static long sum(Rig rig, String metric, int subtask) throws IOException {
    FlinkRest flink = rig.flink();
    long sum = 0;
    for (JsonNode job : flink.get("/jobs").path("jobs")) {
      if (job.path("status").asText().equals("RUNNING")) {
        String path = "/jobs/" + job.path("id").asText();
        for (JsonNode vertex : flink.get(path).path("vertices")) {
          String metrics =
              path
                  + "/vertices/"
                  + vertex.path("id").asText()
                  + "/subtasks/"
                  + subtask
                  + "/metrics";
          for (String id : flink.get(metrics).findValuesAsText("id")) {
            if (id.endsWith(".chainstitch." + metric)) {
              sum += flink.get(metrics + "?get=" + id).path(0).path("value").asLong();
            }
          }
        }
      }
    }
    return sum;
  }
}

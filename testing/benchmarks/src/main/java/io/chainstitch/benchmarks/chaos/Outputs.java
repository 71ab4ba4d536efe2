package io.chainstitch.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Message;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.ClickHouseServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** What the jobs have written, as a reader of committed records and a plain SELECT see it. */
final class Outputs {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final PipelineOptions pipeline;
  private final ClickHouseServer clickHouse;

  Outputs(ReplicatedCluster cluster) {
    String servers = "--bootstrap-servers=" + cluster.brokers().bootstrapServers();
    pipeline = JobOptions.parse(servers, "--pipeline=" + Jobs.PIPELINE).pipeline();
    clickHouse = cluster.clickHouse();
  }

  /** Whether ClickHouse has a call, and a window of figures, that end after this time. */
  boolean haveCallsAndFiguresPast(long timeMs) throws InterruptedException {
    return has("calls WHERE end_at_ms > " + timeMs)
        && has("figures WHERE kind = 'host' AND window_end_ms > " + timeMs);
  }

  boolean haveHopsPast(long timeMs) throws InterruptedException {
    return has("hops WHERE start_at_ms > " + timeMs);
  }

  <M extends Message> List<M> topic(Topic topic, M prototype) throws IOException {
    List<byte[]> values = new ArrayList<>();
    try (TopicReader reader = TopicReader.open(pipeline, topic)) {
      reader.readCommitted(record -> values.add(record.value()));
    }
    List<M> messages = new ArrayList<>();
    for (byte[] value : values) {
      messages.add(ProtoJson.decode(value, prototype));
    }
    return messages;
  }

  /** A table's rows, as the messages whose fields its columns are. */
  <M extends Message> List<M> table(String table, M prototype)
      throws IOException, InterruptedException {
    String sql = "SELECT * FROM " + table + " FORMAT JSONEachRow";
    List<M> messages = new ArrayList<>();
    for (String line : clickHouse.query(Jobs.PIPELINE, sql)) {
      JsonNode row = JSON.readTree(line);
      dropAbsent(row);
      messages.add(ProtoJson.decode(row.toString().getBytes(UTF_8), prototype));
    }
    return messages;
  }

  private boolean has(String rows) throws InterruptedException {
    try {
      return !clickHouse.query(Jobs.PIPELINE, "SELECT 1 FROM " + rows + " LIMIT 1").isEmpty();
    } catch (IOException downOrNoTableYet) {
      return false;
    }
  }

  /** A column holds NULL or the empty text where the message had no such field. */
  private static void dropAbsent(JsonNode node) {
    for (Iterator<JsonNode> values = node.elements(); values.hasNext(); ) {
      JsonNode value = values.next();
      if (value.isNull() || "".equals(value.textValue())) {
        values.remove();
      } else {
        dropAbsent(value);
      }
    }
  }
}

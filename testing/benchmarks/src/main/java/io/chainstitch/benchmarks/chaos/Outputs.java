package io.chainstitch.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.protobuf.Message;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the product shows: to a reader of committed records, to a plain SELECT, and over HTTP. */
final class Outputs {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String SPOOLED = "chainstitch_agent_calls_spooled_total ";

  private final PipelineOptions pipeline;
  private final ClickHouseServer clickHouse;
  private final int timeoutMs;
  private final Multiset<String> served = HashMultiset.create();

  Outputs(ReplicatedCluster cluster) {
    pipeline = JobOptions.parse(cluster.pipelineOptions().toArray(String[]::new)).pipeline();
    timeoutMs = (int) cluster.detectMs();
    clickHouse = cluster.clickHouse();
  }

  /** Whether ClickHouse has a call, and a window of figures, that end after this time. */
  boolean haveCallsAndFiguresPast(long timeMs) throws InterruptedException {
    return has("calls WHERE end_at_ms > " + timeMs)
        && has("figures WHERE kind = 'host' AND window_end_ms > " + timeMs);
  }

  boolean haveTheEnd() throws InterruptedException {
    return haveCallsAndFiguresPast(CallStream.CLOSING_MS)
        && has("hops WHERE start_at_ms > " + CallStream.CLOSING_MS);
  }

  /** One partition may be exported a moment after the one that showed the end. */
  boolean standStillFor(Duration time) throws IOException, InterruptedException {
    String sql =
        Stream.of("calls", "hops", "figures", "alerts")
            .map(table -> "(SELECT count() FROM " + table + ")")
            .collect(Collectors.joining(", ", "SELECT ", ""));
    List<String> before = clickHouse.query(Jobs.PIPELINE, sql);
    Thread.sleep(time.toMillis());
    return before.equals(clickHouse.query(Jobs.PIPELINE, sql));
  }

  /** Empty if the agent does not answer. */
  OptionalInt spooledByAgent() {
    try {
      return get(ReplicatedCluster.AGENT_METRICS + "/metrics")
          .lines()
          .filter(line -> line.startsWith(SPOOLED))
          .mapToInt(line -> Integer.parseInt(line.substring(SPOOLED.length())))
          .findAny();
    } catch (IOException away) {
      return OptionalInt.empty();
    }
  }

  /** Notes the newest chains, since {@code serve} forgets older ones. False if it is away. */
  boolean askServe() {
    Multiset<String> answer = HashMultiset.create();
    try {
      JSON.readTree(get(ReplicatedCluster.PAGE + "/api/chains?limit=10000"))
          .forEach(chain -> answer.add(chain.toString()));
    } catch (IOException away) {
      return false;
    }
    answer.forEachEntry((chain, n) -> served.setCount(chain, Math.max(n, served.count(chain))));
    return true;
  }

  /** Every chain that {@code serve} has shown, as often as one answer had it. */
  List<Chain> served() throws IOException {
    return decode(served, Chain.getDefaultInstance());
  }

  static <M extends Message> List<M> decode(Iterable<String> lines, M prototype)
      throws IOException {
    List<M> messages = new ArrayList<>();
    for (String line : lines) {
      messages.add(ProtoJson.decode(line.getBytes(UTF_8), prototype));
    }
    return messages;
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

  private String get(String address) throws IOException {
    URLConnection http = URI.create("http://" + address).toURL().openConnection(Proxy.NO_PROXY);
    http.setRequestProperty("Authorization", "Bearer " + ReplicatedCluster.TOKEN);
    http.setConnectTimeout(timeoutMs);
    http.setReadTimeout(timeoutMs);
    try (InputStream in = http.getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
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

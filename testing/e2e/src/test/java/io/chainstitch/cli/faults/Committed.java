package io.chainstitch.cli.faults;

import com.google.protobuf.Message;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** What a reader of committed records sees in a pipeline's topics. */
final class Committed implements AutoCloseable {
  private final JobOptions options;
  private final Map<Topic, TopicReader> readers = new EnumMap<>(Topic.class);
  private final Map<Topic, List<byte[]>> values = new EnumMap<>(Topic.class);

  Committed(TestPipeline topics) {
    options = JobOptions.parse(topics.arguments().toArray(String[]::new));
  }

  /** All that is committed now. */
  List<byte[]> values(Topic topic) {
    List<byte[]> read = values.computeIfAbsent(topic, first -> new ArrayList<>());
    readers
        .computeIfAbsent(topic, first -> TopicReader.open(options.pipeline(), topic))
        .readCommitted(record -> read.add(record.value()));
    return read;
  }

  <M extends Message> List<M> messages(Topic topic, M prototype) throws IOException {
    List<M> messages = new ArrayList<>();
    for (byte[] value : values(topic)) {
      messages.add(ProtoJson.decode(value, prototype));
    }
    return messages;
  }

  /** The next read starts anew, and so sees partitions that were added. */
  @Override
  public void close() {
    readers.values().forEach(TopicReader::close);
    readers.clear();
    values.clear();
  }
}

package io.chainstitch.export.topics;

import io.chainstitch.export.api.Feed;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.kafka.Group;
import io.chainstitch.kafka.SourceSettings;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.progress.ReadPlan;
import io.chainstitch.progress.ReaderState;
import io.chainstitch.time.TimeRange;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;

/** What to read for one destination, and how far. */
public final class ExportPlan implements Serializable {
  private static final long serialVersionUID = 1L;

  final Route route;
  final Properties client;
  final Map<String, Feed> feeds = new LinkedHashMap<>();
  final String deadLetterTopic;
  final TimeRange range;
  final ReadPlan reading;
  private final Group group;

  /**
   * @param bounded whether it reads from the topics' start to their present end, with no group
   */
  public ExportPlan(Route route, PipelineOptions pipeline, TimeRange range, boolean bounded) {
    this.route = route;
    this.range = range;
    route.feeds().forEach(feed -> feeds.put(pipeline.topic(feed.topic()), feed));
    deadLetterTopic = pipeline.topic(Topic.DEAD_LETTERS);
    List<String> topics = new ArrayList<>(feeds.keySet());
    TimeRange stamped = range.widenedBy(SourceSettings.RANGE_MARGIN_MS);
    reading = new ReadPlan(topics, bounded, stamped, Long.MAX_VALUE, false);
    client = pipeline.clientProperties();
    client.putIfAbsent(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, "5000");
    client.putIfAbsent(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, String.valueOf(8 << 20));
    group = new Group(client, pipeline.name() + ".export." + route.name(), "export", topics);
    client.remove(ConsumerConfig.GROUP_ID_CONFIG);
    if (!bounded) {
      client.setProperty(ConsumerConfig.GROUP_ID_CONFIG, group.id());
    }
  }

  public Route route() {
    return route;
  }

  public Group group() {
    return group;
  }

  /**
   * Where one of so many readers starts. A destination that can rebuild its state, and has none, is
   * given all records again.
   */
  public Bookmark start(ReaderState places, byte[] state, int index, int parallelism) {
    boolean rebuilds = route.rebuildsState() && state.length == 0;
    return new Bookmark(
        (rebuilds ? Bookmark.NOWHERE : places).shareOf(reading, index, parallelism), state);
  }
}

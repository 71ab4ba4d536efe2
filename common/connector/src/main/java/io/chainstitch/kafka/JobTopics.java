package io.chainstitch.kafka;

import io.chainstitch.options.JobOptions;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** The topics that a job needs, for {@link Preflight} to check. */
public final class JobTopics {
  private final JobOptions options;
  private final PipelineOptions pipeline;
  private final Map<String, String> remedies = new LinkedHashMap<>();
  private final Set<String> written = new LinkedHashSet<>();
  private final List<Supplier<List<String>>> gaps = new ArrayList<>();
  private boolean transactional;

  public JobTopics(JobOptions options) {
    this.options = options;
    pipeline = options.pipeline();
  }

  public JobTopics reads(Topic... topics) {
    for (Topic topic : topics) {
      add(topic);
      if (topic == Topic.EDGES) {
        gaps.add(() -> Coverage.ofEdges(options));
      }
    }
    return this;
  }

  /**
   * The calls topic, or one that {@code --source} has named.
   *
   * @param reachMs how far from a call's end a record may end, and still bear on its result
   * @param startMs the greatest start in a message, or {@link Long#MIN_VALUE} if it has no call
   */
  public JobTopics readsCalls(String name, long reachMs, ToLongFunction<byte[]> startMs) {
    if (name.equals(pipeline.topic(Topic.CALLS))) {
      add(Topic.CALLS);
    } else {
      add(name, "create it, or name another with --source");
    }
    gaps.add(() -> Coverage.ofCalls(options, name, reachMs, startMs));
    return this;
  }

  /** A sentence for each end of a bounded run's range at which an input falls short. */
  public List<String> gaps() {
    return gaps.stream().flatMap(input -> input.get().stream()).collect(Collectors.toList());
  }

  /** Topics that an {@link ExactlyOnceSink} writes. */
  public JobTopics writes(Topic... topics) {
    transactional = true;
    return writesWithoutTransactions(topics);
  }

  public JobTopics writesWithoutTransactions(Topic... topics) {
    for (Topic topic : topics) {
      add(topic);
      written.add(pipeline.topic(topic));
    }
    return this;
  }

  /** Each topic's name, with what to do if it is missing. */
  Map<String, String> remedies() {
    return remedies;
  }

  boolean isWritten(String name) {
    return written.contains(name);
  }

  boolean isTransactional() {
    return transactional;
  }

  private void add(Topic topic) {
    add(
        pipeline.topic(topic),
        "create it with `chainstitch topics --pipeline "
            + pipeline.name()
            + "`, or name another with --"
            + topic.suffix()
            + "-topic");
  }

  private void add(String name, String remedy) {
    if (remedies.put(name, remedy) != null) {
      throw new UsageException(
          "the topic " + name + " is given for two purposes; each needs its own");
    }
  }
}

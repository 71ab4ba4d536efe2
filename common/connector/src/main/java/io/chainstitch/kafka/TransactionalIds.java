package io.chainstitch.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import java.io.Serializable;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.streaming.connectors.kafka.FlinkKafkaProducer;
import org.apache.flink.streaming.connectors.kafka.internals.TransactionalIdsGenerator;

/**
 * A sink's transactional ids: {@code PIPELINE.UID.HASH-N}. Flink hands out the numbers, but starts
 * its own ids with a task's name, which no ACL on the pipeline's prefix covers.
 */
final class TransactionalIds implements Serializable {
  private static final long serialVersionUID = 1L;

  private final String prefix;

  /** The purpose holds the topics and the range, so that no other job or backfill is fenced. */
  TransactionalIds(String pipeline, String uid, String purpose) {
    String hash = Hashing.sha256().hashString(purpose, UTF_8).toString().substring(0, 12);
    prefix = pipeline + "." + uid + "." + hash;
  }

  /** The ids with the same numbers as these, which are Flink's or those of another purpose. */
  Set<String> renamed(Set<String> ids) {
    return ids.stream()
        .map(id -> prefix + id.substring(id.lastIndexOf('-')))
        .collect(Collectors.toSet());
  }

  /**
   * The subtask's share of the ids that a forerunner may have used, also at a higher parallelism.
   */
  Set<String> ofForerunner(RuntimeContext task) {
    return new TransactionalIdsGenerator(
            prefix,
            task.getIndexOfThisSubtask(),
            task.getNumberOfParallelSubtasks(),
            FlinkKafkaProducer.DEFAULT_KAFKA_PRODUCERS_POOL_SIZE,
            FlinkKafkaProducer.SAFE_SCALE_DOWN_FACTOR)
        .generateIdsToAbort();
  }
}

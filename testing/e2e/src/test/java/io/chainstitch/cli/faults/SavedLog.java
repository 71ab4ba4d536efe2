package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * A topic of one partition as it was at a savepoint. A source knows its log by the times and values
 * of records, and would read any other log from its start.
 */
record SavedLog(Fixtures set, String file, Pipeline pipeline, String topic) {
  /** Each line is a record's offset, its time, and its value in Base64. */
  void save() throws IOException {
    List<String> lines = new ArrayList<>();
    TopicPartition partition = new TopicPartition(pipeline.topics().topic(topic), 0);
    try (KafkaConsumer<byte[], byte[]> consumer = pipeline.consumer("read_committed")) {
      consumer.assign(List.of(partition));
      consumer.seek(partition, 0);
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      while (consumer.position(partition) < end) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          String value = Base64.getEncoder().encodeToString(record.value());
          lines.add(record.offset() + "," + record.timestamp() + "," + value);
        }
      }
    }
    set.write(file, lines.stream());
  }

  /**
   * Writes the records again, up to the offset. Where there were none, and in a set with no such
   * file, it writes records that a job would count if it read them.
   */
  void replay(int endOffset) throws IOException {
    List<String> lines =
        Files.exists(set.file(file)) ? Files.readAllLines(set.file(file)) : List.of();
    String name = pipeline.topics().topic(topic);
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (String line : lines) {
      String[] fields = line.split(",", -1);
      padTo(Integer.parseInt(fields[0]), records, name);
      byte[] value = Base64.getDecoder().decode(fields[2]);
      records.add(new ProducerRecord<>(name, 0, Long.parseLong(fields[1]), null, value));
    }
    if (lines.isEmpty()) {
      padTo(endOffset, records, name);
    }
    records.forEach(pipeline.sender().producer()::send);
    pipeline.sender().flush();
    if (records.size() < endOffset) {
      skipOffsets(name, endOffset - records.size());
    }
    TopicPartition partition = new TopicPartition(name, 0);
    try (KafkaConsumer<byte[], byte[]> consumer = pipeline.consumer("read_committed")) {
      await("the log's end")
          .until(() -> consumer.endOffsets(List.of(partition)).get(partition) == endOffset);
    }
  }

  /** An aborted transaction takes up offsets as the log's last commit markers did. */
  private void skipOffsets(String name, int count) {
    assertThat(count).as("offsets for a record and a marker").isGreaterThan(1);
    try (KafkaProducer<byte[], byte[]> producer =
        pipeline.topics().producer(Map.of("transactional.id", "replay-" + name))) {
      producer.initTransactions();
      producer.beginTransaction();
      for (int sent = 1; sent < count; sent++) {
        producer.send(new ProducerRecord<>(name, 0, null, new byte[0]));
      }
      producer.flush();
      producer.abortTransaction();
    }
  }

  private static void padTo(int offset, List<ProducerRecord<byte[], byte[]>> records, String name) {
    while (records.size() < offset) {
      records.add(new ProducerRecord<>(name, 0, null, new byte[0]));
    }
  }
}

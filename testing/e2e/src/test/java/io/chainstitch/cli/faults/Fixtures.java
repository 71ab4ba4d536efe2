package io.chainstitch.cli.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.local.Installation;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/** A set of savepoints and sample records that one release wrote, and every later one must read. */
record Fixtures(String name) {
  /** The values of {@code --output-format}. */
  static final List<String> FORMATS = List.of("protobuf", "json");

  static final List<Topic> SAMPLED =
      List.of(Topic.CALLS, Topic.EDGES, Topic.LATE, Topic.REJECTS, Topic.RESULTS);

  /** How many records of its calls topic the detector without a time has read. */
  static final int READ_WITHOUT_TIME = 2;

  private static final Path ROOT =
      Installation.find().launcher().getParent().resolveSibling("testing/e2e/src/test/fixtures");

  static List<Fixtures> all() throws IOException {
    try (Stream<Path> sets = Files.list(ROOT)) {
      return sets.filter(Files::isDirectory)
          .map(set -> new Fixtures(set.getFileName().toString()))
          .toList();
    }
  }

  Path directory() {
    return ROOT.resolve(name);
  }

  Path file(String relative) {
    return directory().resolve(relative);
  }

  /** A pipeline with this set's options. State holds topic names, so its name is fixed. */
  Pipeline pipeline(Cluster cluster, String purpose, int partitions) {
    return new Pipeline(cluster, "fixture-" + name + "-" + purpose, partitions, config());
  }

  SavedLog log(Pipeline pipeline, String topic) {
    return new SavedLog(this, "state/" + topic + ".records", pipeline, topic);
  }

  SavedLog callsWithoutTime(Pipeline pipeline) {
    return new SavedLog(this, "state/calls-without-time.records", pipeline, "calls");
  }

  Oracle oracle() {
    // The parser wants a broker. Nothing connects to it.
    JobOptions options = JobOptions.parse(config(), "--bootstrap-servers=127.0.0.1:1");
    return new Oracle(
        options.rule().maxLatencyMs(), options.rule().clockSkewMs(), options.rule().maxLinks());
  }

  static String sample(Topic topic, String format) {
    return "samples/" + topic.suffix() + (format.equals("json") ? ".jsonl" : ".base64");
  }

  /** Reads the values of records, one on each line. */
  List<byte[]> values(String file) throws IOException {
    return Files.readAllLines(file(file)).stream()
        .map(line -> isText(file) ? line.getBytes(UTF_8) : Base64.getDecoder().decode(line))
        .toList();
  }

  void writeValues(String file, List<byte[]> values) throws IOException {
    Base64.Encoder base64 = Base64.getEncoder();
    write(
        file,
        values.stream()
            .map(it -> isText(file) ? new String(it, UTF_8) : base64.encodeToString(it)));
  }

  List<Row> rows(String file) throws IOException {
    return Files.readAllLines(file(file)).stream().skip(1).map(Row::fromCsv).toList();
  }

  void writeRows(String file, List<Row> rows) throws IOException {
    write(file, Stream.concat(Stream.of(Row.CSV_HEADER), rows.stream().map(Row::toCsv)));
  }

  void write(String file, Stream<String> lines) throws IOException {
    Files.createDirectories(file(file).getParent());
    Files.write(file(file), lines.toList());
  }

  private String config() {
    return "--config=" + file("options.yaml");
  }

  private static boolean isText(String file) {
    return file.endsWith(".jsonl");
  }
}

package io.chainstitch.export.api;

import java.util.Set;

/** The KIND of {@code --export KIND=URL}. A new one is a package, and a line in {@code Kinds}. */
public interface Kind {
  String name();

  /** What it gets. A feed whose topic is optional is read from when that topic exists. */
  Set<Feed> feeds();

  /**
   * Reads the URL, its settings and the files that they name, where the command is typed. It makes
   * no connection. A setting that this does not ask for is reported as unknown.
   *
   * @throws io.chainstitch.options.UsageException if one of them is wrong
   */
  Destination.Factory configure(Target target);

  /** Whether one instance must get every record. Each partition's records are in order anyway. */
  default boolean isSingle() {
    return false;
  }

  /** Whether a start with no saved state reads the topics from their beginning, to rebuild it. */
  default boolean rebuildsState() {
    return false;
  }

  default int maxBatchRecords() {
    return 1_000;
  }

  /** Counted as protobuf. A batch ends with the record that reaches this. */
  default int maxBatchBytes() {
    return 1 << 20;
  }
}

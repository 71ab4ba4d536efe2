package io.chainstitch.flink;

import io.chainstitch.options.JobOptions.Backend;
import io.chainstitch.options.UsageException;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.slf4j.LoggerFactory;

/** Each backend of Flink 1.12 has its own format, and fails on the other's at every restart. */
final class SavedBackend {
  private SavedBackend() {}

  /** Throws {@link UsageException} if another backend wrote this savepoint or checkpoint. */
  static void check(String path, Backend wanted) {
    Backend saved = of(path).orElse(wanted);
    if (saved != wanted) {
      throw new UsageException(
          "the saved state is another backend's; restore it with --state-backend "
              + saved.name().toLowerCase(Locale.ROOT));
    }
  }

  /** Timers tell: beside RocksDB they are on the heap, and are saved as raw keyed state. */
  private static Optional<Backend> of(String path) {
    CheckpointMetadata metadata;
    try (DataInputStream in =
        new DataInputStream(
            new MemoryStateBackend()
                .resolveCheckpoint(path)
                .getMetadataHandle()
                .openInputStream())) {
      metadata = Checkpoints.loadCheckpointMetadata(in, SavedBackend.class.getClassLoader(), path);
    } catch (IOException e) {
      // Only the cluster must be able to read it, and says so itself if it cannot.
      LoggerFactory.getLogger(SavedBackend.class).info("{} is not checked: {}", path, e.toString());
      return Optional.empty();
    }
    return metadata.getOperatorStates().stream()
        .flatMap(operator -> operator.getStates().stream())
        .filter(subtask -> subtask.getManagedKeyedState().hasState())
        .map(SavedBackend::of)
        .findAny();
  }

  private static Backend of(OperatorSubtaskState subtask) {
    return subtask.getRawKeyedState().hasState() ? Backend.ROCKSDB : Backend.HEAP;
  }
}

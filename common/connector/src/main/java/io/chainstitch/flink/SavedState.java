package io.chainstitch.flink;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.chainstitch.options.JobOptions.Backend;
import io.chainstitch.options.UsageException;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.core.fs.CloseableRegistry;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.Path;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.state.DefaultOperatorStateBackendBuilder;
import org.apache.flink.runtime.state.OperatorStateBackend;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.apache.flink.util.function.FunctionWithException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A savepoint or checkpoint, as a client sees it before it submits the job. */
public final class SavedState {
  private static final Logger LOG = LoggerFactory.getLogger(SavedState.class);
  private static final ClassLoader CLASSES = SavedState.class.getClassLoader();
  private static final Pattern CHECKPOINT = Pattern.compile("chk-\\d{1,18}");

  private final Collection<OperatorState> operators;

  private SavedState(CheckpointMetadata metadata) {
    operators = metadata.getOperatorStates();
  }

  /** Empty if it cannot be read here. Only the cluster must, and says so itself if it cannot. */
  public static Optional<SavedState> read(String path) {
    try (DataInputStream in =
        new DataInputStream(
            new MemoryStateBackend()
                .resolveCheckpoint(path)
                .getMetadataHandle()
                .openInputStream())) {
      return Optional.of(new SavedState(Checkpoints.loadCheckpointMetadata(in, CLASSES, path)));
    } catch (IOException e) {
      LOG.info("{} is not checked: {}", path, e.toString());
      return Optional.empty();
    }
  }

  /** The job's last complete checkpoint, if this is one of its checkpoints; or else this path. */
  public static String newestBeside(String location) {
    Path known = new Path(location);
    try {
      FileStatus[] all =
          CHECKPOINT.matcher(known.getName()).matches()
              ? known.getFileSystem().listStatus(known.getParent())
              : null;
      return Arrays.stream(all == null ? new FileStatus[0] : all)
          .map(FileStatus::getPath)
          .filter(path -> CHECKPOINT.matcher(path.getName()).matches())
          .filter(path -> read(path.toString()).isPresent())
          .max(Comparator.comparingLong(path -> Long.parseLong(path.getName().substring(4))))
          .orElse(known)
          .toString();
    } catch (IOException e) {
      return location;
    }
  }

  /** Reads from the state that all subtasks of the operator with this uid have saved. */
  public <T> T operatorState(
      String uid, FunctionWithException<OperatorStateStore, T, Exception> reading)
      throws Exception {
    // This is how Flink makes an operator's id of its uid.
    OperatorID id = new OperatorID(Hashing.murmur3_128().hashString(uid, UTF_8).asBytes());
    List<OperatorStateHandle> handles =
        operators.stream()
            .filter(operator -> operator.getOperatorID().equals(id))
            .flatMap(operator -> operator.getStates().stream())
            .flatMap(subtask -> subtask.getManagedOperatorState().stream())
            .collect(Collectors.toList());
    try (CloseableRegistry streams = new CloseableRegistry();
        OperatorStateBackend store =
            new DefaultOperatorStateBackendBuilder(
                    CLASSES, new ExecutionConfig(), false, handles, streams)
                .build()) {
      return reading.apply(store);
    }
  }

  /** Each backend of Flink 1.12 has its own format, and fails on the other's at every restart. */
  void require(Backend wanted) {
    Backend saved =
        operators.stream()
            .flatMap(operator -> operator.getStates().stream())
            .filter(subtask -> subtask.getManagedKeyedState().hasState())
            .map(SavedState::of)
            .findAny()
            .orElse(wanted);
    if (saved != wanted) {
      throw new UsageException(
          "the saved state is another backend's; restore it with --state-backend "
              + saved.name().toLowerCase(Locale.ROOT));
    }
  }

  /** Timers tell: beside RocksDB they are on the heap, and are saved as raw keyed state. */
  private static Backend of(OperatorSubtaskState subtask) {
    return subtask.getRawKeyedState().hasState() ? Backend.ROCKSDB : Backend.HEAP;
  }
}

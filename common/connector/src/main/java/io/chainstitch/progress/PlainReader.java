package io.chainstitch.progress;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.progress.Brokers.NoAnswerException;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads records as they come, with no event time. It keeps its place in a log that is cut or
 * replaced just as an {@link AlignedReader} does. One thread uses it.
 */
public final class PlainReader {
  private static final long PAUSE_MS = 100;

  private final Brokers brokers;
  private final Assignment<NoTime> own;
  private @Nullable Partition<NoTime> reading;
  private @Nullable InputRecord last;

  /** Takes one record. It may ask for a {@link #snapshot}, which is then past that record. */
  public interface Handler {
    void take(InputRecord record) throws InterruptedException;
  }

  /** Reads the share of the partitions that falls to this one of so many readers. */
  public PlainReader(
      ReadPlan plan,
      Set<String> optionalTopics,
      int index,
      int parallelism,
      Brokers brokers,
      ReaderState restored,
      Consumer<String> warnings) {
    this.brokers = brokers;
    Setting setting = new Setting(optionalTopics, index, parallelism);
    own =
        new Assignment<>(
            plan, setting, setting, brokers, restored, new Mishaps(warnings, warnings));
  }

  /**
   * Hands over the next records, and says whether there were any. If not, it has waited a moment.
   */
  public boolean read(Handler handler) throws InterruptedException {
    own.probeIfDue();
    if (!own.isReadable() || own.partitions().isEmpty()) {
      Thread.sleep(PAUSE_MS);
      return false;
    }
    boolean any = own.poll();
    for (Partition<NoTime> partition : own.partitions()) {
      reading = partition;
      for (InputRecord record : partition.fetched) {
        if (record.offset() < partition.stopOffset) {
          last = record;
          handler.take(record);
        }
      }
      partition.finishFetched(last);
      last = null;
    }
    own.applyPauses();
    return any;
  }

  /** The place after the last record that was handed over. */
  public ReaderState snapshot() {
    if (reading != null && last != null) {
      reading.cursor = reading.cursor.after(last);
    }
    ReaderState state = new ReaderState(Long.MIN_VALUE);
    own.saveTo(state);
    return state;
  }

  /** Whether a bounded plan has been read to its end. */
  public boolean isDone() {
    return own.isReadable() && own.partitions().stream().allMatch(partition -> partition.done);
  }

  /** Whether all that is committed has been read. */
  public boolean isCaughtUp() {
    try {
      for (Partition<NoTime> partition : own.partitions()) {
        long next = partition.cursor.next;
        if (!own.isReadable()
            || (next < partition.end && next < brokers.committedEnd(partition.id))) {
          return false;
        }
      }
      return own.isReadable();
    } catch (NoAnswerException e) {
      return false;
    }
  }

  public long recordsBehind() {
    return own.recordsBehind();
  }

  public Mishaps mishaps() {
    return own.mishaps;
  }

  private static final class Setting implements Seat, Contents<NoTime> {
    private final Set<String> optionalTopics;
    private final int index;
    private final int parallelism;

    Setting(Set<String> optionalTopics, int index, int parallelism) {
      this.optionalTopics = optionalTopics;
      this.index = index;
      this.parallelism = parallelism;
    }

    @Override
    public int index() {
      return index;
    }

    @Override
    public int parallelism() {
      return parallelism;
    }

    @Override
    public Object checkpointLock() {
      return this;
    }

    @Override
    public NoTime newTime(ByteReader saved) {
      return new NoTime();
    }

    @Override
    public boolean mayReadTwice() {
      return true;
    }

    @Override
    public boolean mayBeMissing(String topic) {
      return optionalTopics.contains(topic);
    }
  }

  private static final class NoTime implements PartitionTime {
    @Override
    public long frontierMs() {
      return Long.MIN_VALUE;
    }

    @Override
    public void report(Progress progress) {}

    @Override
    public String describe() {
      return "it has no time";
    }

    @Override
    public void writeTo(ByteWriter out) {}
  }
}

package io.chainstitch.formats.log;

import io.chainstitch.call.Call;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.json.JsonRecords;
import io.chainstitch.formats.text.Text;
import io.chainstitch.join.Span;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a log whose fields its user has chosen. If they chose too few, every line is bad for the
 * same reason. So a file's rejects wait until one line has proved the log to be of use, and if none
 * does, they give way to one message.
 */
public abstract class LogDecoder implements Format.Decoder {
  private static final int MAX_HELD = 1_000;
  private static final int MAX_HELD_BYTES = 1 << 24;

  private final Predicate<String> isOwnKey;
  private final Outcomes outcomes;
  private final JsonRecords records;
  private final List<Runnable> heldRejects = new ArrayList<>();
  private long heldBytes;
  private boolean isOfUse;
  private boolean isAllText;
  private @Nullable String firstLack;

  /** The predicate tells the keys that an entry has, and no envelope would. */
  protected LogDecoder(Predicate<String> isOwnKey, Outcomes outcomes) {
    this.isOwnKey = isOwnKey;
    this.outcomes = outcomes;
    records = new JsonRecords(isOwnKey, new Holding(), new Records());
  }

  /** Makes the calls of one entry. True if it was one, and false if it is some other message. */
  protected abstract boolean readJson(JsonRecord entry) throws InvalidCallException;

  protected abstract boolean readText(long line, String text) throws InvalidCallException;

  /** What to throw for an entry of a log that is set up wrongly. The reason says what to add. */
  protected final InvalidCallException lacking(String reason) {
    firstLack = firstLack == null ? reason : firstLack;
    return new InvalidCallException(reason);
  }

  @Override
  public final void read(Input input) throws IOException {
    heldRejects.clear();
    heldBytes = 0;
    isOfUse = input.isMessage();
    firstLack = null;
    isAllText = true;
    records.read(input);
    if (!isOfUse && firstLack != null) {
      throw new IOException(firstLack);
    }
    release();
  }

  /** Filebeat, Fluent Bit and Docker put a log's line, as text, into a record of their own. */
  private boolean readShipped(JsonRecord record) throws InvalidCallException {
    boolean isEntry = IntStream.range(0, record.size()).mapToObj(record::key).anyMatch(isOwnKey);
    String line = isEntry ? "" : (record.text("message") + record.text("log")).trim();
    if (line.isEmpty()) {
      return readJson(record);
    }
    return line.startsWith("{")
        ? readJson(JsonRecord.parse(record.line(), line))
        : readText(record.line(), line);
  }

  private void release() {
    isOfUse = true;
    heldRejects.forEach(Runnable::run);
    heldRejects.clear();
  }

  private final class Records implements JsonRecords.Handler {
    @Override
    public void read(JsonRecord entry) throws InvalidCallException, IOException {
      giveUpIfFull();
      if (readShipped(entry)) {
        release();
      }
    }

    @Override
    public void other(long line, String text) throws InvalidCallException, IOException {
      giveUpIfFull();
      if (readText(line, text)) {
        release();
      }
    }

    /** A client may send any bytes, which a proxy logs as they are. Its request still counts. */
    @Override
    public void misencoded(long line) {
      if (isAllText) {
        outcomes.note("line " + line + ": " + Text.MISENCODED);
      }
      isAllText = false;
    }

    private void giveUpIfFull() throws IOException {
      if (!isOfUse && firstLack != null && isFull()) {
        throw new IOException(
            firstLack + ". If only its older lines are like that, leave them out");
      }
    }
  }

  private boolean isFull() {
    return heldRejects.size() >= MAX_HELD || heldBytes >= MAX_HELD_BYTES;
  }

  private final class Holding implements Outcomes {
    @Override
    public void accept(Call call, long line) {
      outcomes.accept(call, line);
    }

    @Override
    public void span(Span span, long line) {
      outcomes.span(span, line);
    }

    @Override
    public void reject(long line, String reason, byte[] record) {
      heldRejects.add(() -> outcomes.reject(line, reason, record));
      heldBytes += record.length;
      if (isOfUse || (firstLack == null && isFull())) {
        release();
      }
    }
  }
}

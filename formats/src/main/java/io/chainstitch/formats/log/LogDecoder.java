package io.chainstitch.formats.log;

import com.google.common.base.Ascii;
import io.chainstitch.call.Call;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Inventory;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.json.JsonRecords;
import io.chainstitch.formats.text.Line;
import io.chainstitch.formats.text.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a log whose fields its user has chosen. If they chose too few, every line is bad for the
 * same reason. So a file's rejects wait until one line has proved the log to be of use, and if none
 * does, they give way to one message.
 */
public abstract class LogDecoder implements Format.Decoder {
  private static final int TELLING_CHARS = 2_000;
  private static final int MAX_HELD = 1_000;
  private static final int MAX_HELD_BYTES = 1 << 24;

  /** What is left of a request's line, however it was damaged. */
  private static final Pattern REQUEST =
      Pattern.compile(" HTTP/\\d|^\\[\\d{4}-\\d\\d-\\d\\dT|\"[:,] ?\"|\\d/\\d+/\\+?\\d+ ");

  /** What systemd, journalctl, tail, kubectl and Compose write among a tool's lines. */
  private static final Pattern AROUND_LOGS =
      Pattern.compile(
          "(\\S+ +){2,4}systemd\\[\\d+]: |-- (Logs begin|Journal begins|Boot|No entries)|==> .* <==$"
              + "|Defaulted container \"|Attaching to |\\S+ exited with code \\d");

  protected final CallBuilder call;
  private final Pattern ownMessage;
  private final String expected;
  private final Outcomes outcomes;
  private final JsonRecords records;
  private final List<Runnable> heldRejects = new ArrayList<>();
  private long heldBytes;
  private long skipped;
  private boolean isOfUse;
  private boolean isAllText;
  private boolean isInOwnMessage;
  private @Nullable String firstLack;

  /**
   * @param isOwnKey tells the keys that an entry has, and no shipper's record would
   * @param ownMessage how the tool starts the messages that it writes among its requests
   * @param expected completes "the line is not", and says what to do
   */
  protected LogDecoder(
      Predicate<String> isOwnKey,
      Pattern ownMessage,
      String expected,
      CallBuilder call,
      Outcomes outcomes) {
    this.call = call;
    this.ownMessage = ownMessage;
    this.expected = expected;
    this.outcomes = outcomes;
    records = new JsonRecords(isOwnKey, Text.MAX_ROW_CHARS, this::hold, new Records(isOwnKey));
  }

  /** Makes the calls of one entry. False if it stands for none. */
  protected boolean readJson(JsonRecord entry) throws InvalidCallException {
    throw lacking("the line is JSON, and not " + expected);
  }

  /** Makes the calls of a line of text. False if it is no request's line. */
  protected boolean readText(long line, String text) throws InvalidCallException {
    return false;
  }

  /** What to throw for an entry of a log that is set up wrongly. The reason says what to add. */
  protected final InvalidCallException lacking(String reason) {
    firstLack = firstLack == null ? reason : firstLack;
    return new InvalidCallException(reason);
  }

  /** For a log that does not say where its proxy is: --local-address, or else this name. */
  protected final String ownHost(String name) {
    String given = call.settings().localAddress();
    return given != null ? given : name;
  }

  /** Emits a call to what the proxy calls by this name, unless the inventory has another. */
  protected final void emitTo(String service) throws InvalidCallException {
    Inventory inventory = call.settings().inventory();
    call.details().dstService(inventory.isEmpty() ? service : null);
    Call built = inventory.apply(call.build());
    boolean isNamed = inventory.isEmpty() || !built.details().dstService().isEmpty();
    call.emit(
        isNamed
            ? built
            : built.withDetails(built.details().toBuilder().dstService(service).build()));
  }

  @Override
  public final void read(Input input) throws IOException {
    heldRejects.clear();
    heldBytes = 0;
    skipped = 0;
    isOfUse = input.isMessage();
    isAllText = true;
    isInOwnMessage &= input.isMessage();
    firstLack = null;
    input.whenIdle(
        () -> {
          if (!isOfUse && firstLack != null) {
            outcomes.note("no line has been of use so far: " + firstLack);
            input.whenIdle(() -> {});
          }
        });
    records.read(input);
    if (!isOfUse && firstLack != null) {
      throw new IOException(firstLack);
    }
    release();
    if (skipped > 0 && !input.isMessage()) {
      outcomes.note(
          "skipped "
              + skipped
              + (skipped == 1 ? " line that is" : " lines that are")
              + " no request, such as the tool's own messages");
    }
  }

  private void hold(long line, String reason, byte[] record) {
    heldRejects.add(() -> outcomes.reject(line, reason, record));
    heldBytes += record.length;
    if (isOfUse || (firstLack == null && isFull())) {
      release();
    }
  }

  private void release() {
    isOfUse = true;
    heldRejects.forEach(Runnable::run);
    heldRejects.clear();
  }

  /** Patterns that go back and forth see no more than this. */
  private static String startOf(Line line) {
    return Ascii.truncate(Text.trim(line.text()), TELLING_CHARS, "");
  }

  private boolean isFull() {
    return heldRejects.size() >= MAX_HELD || heldBytes >= MAX_HELD_BYTES;
  }

  private final class Records implements JsonRecords.Handler {
    private final Predicate<String> isOwnKey;

    Records(Predicate<String> isOwnKey) {
      this.isOwnKey = isOwnKey;
    }

    @Override
    public void read(JsonRecord entry) throws InvalidCallException, IOException {
      giveUpIfFull();
      isInOwnMessage = false;
      boolean isMessage =
          !entry.hasKey(isOwnKey)
              && (entry.has("level") || entry.has("log.level"))
              && (entry.has("msg") || entry.has("message"));
      if (!isMessage && readJson(entry)) {
        release();
      } else {
        skipped++;
      }
    }

    @Override
    public void other(Line line) throws InvalidCallException, IOException {
      giveUpIfFull();
      String text = Text.trim(line.text());
      // A message may go on for many lines, as the configuration that Istio prints does.
      boolean mayGoOn = isInOwnMessage;
      isInOwnMessage = false;
      if (readText(line.number(), text)) {
        release();
      } else if (startsOwnMessage(line) || (mayGoOn && !REQUEST.matcher(text).find())) {
        isInOwnMessage = true;
        skipped++;
      } else {
        throw lacking(
            StockLogs.adviceOn(startOf(line))
                .orElseGet(() -> "the line " + Text.quote(text) + " is not " + expected));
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

    /** A message's own time may have been taken for a wrapper's. */
    private boolean startsOwnMessage(Line innermost) {
      Line line = innermost;
      while (line != null
          && !ownMessage.matcher(startOf(line)).lookingAt()
          && !AROUND_LOGS.matcher(startOf(line)).lookingAt()) {
        line = line.outer();
      }
      return line != null;
    }

    private void giveUpIfFull() throws IOException {
      if (!isOfUse && firstLack != null && isFull()) {
        throw new IOException(
            firstLack + ". If only its older lines are like that, leave them out");
      }
    }
  }
}

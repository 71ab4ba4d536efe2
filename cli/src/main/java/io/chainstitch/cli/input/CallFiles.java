package io.chainstitch.cli.input;

import io.chainstitch.call.Call;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Inventory;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.formats.Sign;
import io.chainstitch.formats.pcap.PcapFormat;
import io.chainstitch.join.Span;
import io.chainstitch.join.WireJoin;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.text.SafeText;
import io.chainstitch.wire.transport.Counts;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The files that a command was given. Bad rows are reported while the good ones go on. */
public final class CallFiles implements AutoCloseable {
  private final List<? extends Source> files;
  private ReadSettings settings;
  private final JoinOptions joinOptions;
  private final @Nullable Charset encoding;
  private final Rejects rejects;
  private final AtomicLong accepted = new AtomicLong();
  private InputNotes notes = new InputNotes(Rule.DEFAULT);
  private int noted;
  private long longestMs;
  private final WireIds wireIds = new WireIds();
  private final CaptureLosses losses = new CaptureLosses();
  private long merged;

  CallFiles(
      List<? extends Source> files,
      ReadSettings settings,
      JoinOptions joinOptions,
      @Nullable Charset encoding,
      @Nullable Path rejectsFile) {
    this.files = files;
    this.settings = settings;
    this.joinOptions = joinOptions;
    this.encoding = encoding;
    this.rejects = new Rejects(rejectsFile);
  }

  /** Saves the work of making clues, for a command that builds no chains. */
  public void skipClues() {
    settings = settings.withoutClues();
  }

  /** Whether some calls come only when all is read, because they may have another half. */
  public boolean joinsHalves() {
    return joinOptions.mergesTwins() || files.stream().anyMatch(file -> file.format().givesSpans());
  }

  /** Gives the valid calls as they are read, unless it {@link #joinsHalves}. */
  public void read(Consumer<Call> calls) {
    read(Rule.DEFAULT, calls.andThen(call -> notes.signs.see(call)));
  }

  private void read(Rule rule, Consumer<Call> calls) {
    Consumer<Call> counted =
        call -> {
          accepted.incrementAndGet();
          longestMs = Math.max(longestMs, call.latencyMs());
          wireIds.see(call);
          calls.accept(call);
        };
    try (Joins joins = new Joins(joinOptions, rule, settings.inventory(), counted)) {
      readEach(joins::call, joins::span, false);
      joins.finish();
    }
  }

  /** Gives each record as it is read, with no halves joined. It is for an endless stream. */
  public void stream(Consumer<Call> calls, Consumer<Span> spans) {
    readEach(calls, spans, true);
  }

  private void readEach(Consumer<Call> calls, Consumer<Span> spans, boolean isLive) {
    for (Source file : files) {
      FileOutcomes outcomes = new FileOutcomes(file, calls, spans);
      CallReader reader = new CallReader(file.format(), settings, outcomes);
      file.readWith(isLive ? reader.live() : reader, encoding);
      outcomes.finish();
    }
    rejects.reportTheRest();
  }

  /** Reads everything, and holds the valid calls in {@link Rule#reachOrder()} until closed. */
  public ExternalSort<Call> sorted(Rule rule) {
    notes = new InputNotes(rule);
    return readAndSort(rule);
  }

  /** The same, and it fits the options to the longest call. Ask them for the rule afterwards. */
  public ExternalSort<Call> sorted(RuleOptions options) {
    notes = new InputNotes(options.rule());
    // Under the widest rule the same calls are overlong as under the fitted one, so all reach as
    // far.
    ExternalSort<Call> sort = readAndSort(options.widestRule());
    options.fitTo(longestMs);
    return sort;
  }

  private ExternalSort<Call> readAndSort(Rule rule) {
    ExternalSort<Call> sort =
        new ExternalSort<>(rule::reachMs, Call.LIST_ORDER, Call::writeTo, Call::read);
    try {
      read(rule, sort::add);
      if (wireIds.mayRepeat()) {
        sort.thenApply(calls -> joinByWireId(rule, calls));
      }
      return sort;
    } catch (RuntimeException e) {
      sort.close();
      throw e;
    }
  }

  private Iterator<Call> joinByWireId(Rule rule, Iterator<Call> sorted) {
    accepted.addAndGet(merged);
    merged = 0;
    return new WireJoin(rule)
        .inOrder(
            sorted,
            fewer -> {
              merged += fewer;
              accepted.addAndGet(-fewer);
            });
  }

  /** The sorted calls, to be gone through once so that they get their notes. */
  public Iterable<Call> noting(Iterable<Call> sorted) {
    return notes.watching(sorted);
  }

  /** The valid calls so far, repeats included. Any thread may ask. */
  public long accepted() {
    return accepted.get();
  }

  public long rejected() {
    return rejects.count();
  }

  public CaptureLosses losses() {
    return losses;
  }

  public Inventory inventory() {
    return settings.inventory();
  }

  int noted() {
    return noted;
  }

  /** Prints the notes, puts the rejects file in its place, and returns the command's status. */
  public int finish() {
    List<String> lines = notes.lines();
    lines.forEach(ProgressLine::println);
    noted += lines.size();
    rejects.commit();
    return rejected() == 0 ? ExitStatus.DONE : ExitStatus.SOME_REJECTED;
  }

  @Override
  public void close() {
    rejects.close();
  }

  private final class FileOutcomes implements Outcomes {
    private final Source file;
    private final Consumer<Call> calls;
    private final Consumer<Span> spans;
    private boolean hasRows;
    private long droppedDetails;
    private long firstDroppedLine;

    FileOutcomes(Source file, Consumer<Call> calls, Consumer<Span> spans) {
      this.file = file;
      this.calls = calls;
      this.spans = spans;
    }

    @Override
    public void accept(Call call, long line) {
      hasRows = true;
      calls.accept(call);
    }

    @Override
    public void span(Span span, long line) {
      hasRows = true;
      spans.accept(span);
    }

    @Override
    public void reject(long line, String reason, byte[] record) {
      hasRows = true;
      rejects.add(file.name(), line, reason, record);
    }

    @Override
    public void note(String message) {
      ProgressLine.println(SafeText.escape(file.name() + ": " + message));
    }

    @Override
    public void note(String code, String text) {
      noted++;
      if (code.equals(PcapFormat.UNREAD)) {
        losses.noteUnread(text);
      }
      ProgressLine.println(SafeText.escape("note [" + code + "]: " + file.name() + ": " + text));
    }

    @Override
    public void capturing(Supplier<Counts> counts) {
      losses.follow(counts);
    }

    @Override
    public void saw(Sign sign, long line, String text) {
      if (sign == Sign.DETAIL_DROPPED && droppedDetails++ == 0) {
        firstDroppedLine = line;
      }
      notes.signs.saw(sign, () -> file.name() + ", line " + line, text);
    }

    void finish() {
      if (!hasRows) {
        note("it holds no rows");
      }
      if (droppedDetails > 0) {
        note(
            "details dropped or cut, as unreadable or too long: %s, the first on line %s"
                .formatted(droppedDetails, firstDroppedLine));
      }
    }
  }
}

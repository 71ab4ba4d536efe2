package io.chainstitch.page;

import static com.google.common.math.LongMath.saturatedAdd;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.primitives.Ints;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;

/**
 * The hosts and links of the page, with their totals over time.
 *
 * <p>Which of them deserve a place is known only at the end, and one that was forgotten on the way
 * would have wrong totals. So the first pass only ranks them, by the time spent in their heaviest
 * window, and a second pass over the spooled windows adds up the chosen ones exactly.
 */
final class Windows implements AutoCloseable {
  static final int MAX_HOSTS = 2_000;
  static final int MAX_LINKS = 7_000;

  /** The steps that all hosts share, and all links; and the least and most that one gets. */
  private static final int SHARED_STEPS = 48_000;

  private static final int MIN_STEPS = 24;
  private static final int MAX_STEPS = 360;

  private final Leaders<PageSubject> hosts = new Leaders<>(MAX_HOSTS);
  private final Leaders<PageSubject> links = new Leaders<>(MAX_LINKS);
  private final LongSummaryStatistics bordersMs = new LongSummaryStatistics();
  private final LongSummaryStatistics lengthsMs = new LongSummaryStatistics();
  private final Spool spool = new Spool();

  /** Takes the window of a host or a link, and ignores other figures. */
  void add(Figure window) {
    PageSubject subject = PageSubject.of(window);
    if (subject != null) {
      add(subject, window.getWindowStartMs(), window.getWindowEndMs(), Totals.of(window));
    }
  }

  void add(PageSubject subject, long startMs, long endMs, Totals totals) {
    // A millisecond more for each call ranks the hosts that answer in no time at all.
    (subject.isHost() ? hosts : links)
        .offer(subject, saturatedAdd(totals.totalMs(), totals.calls()));
    bordersMs.accept(startMs);
    bordersMs.accept(endMs);
    lengthsMs.accept(Math.max(1, endMs - startMs));
    putAside(subject, startMs, totals);
  }

  void addSelfTime(Task task, long timeMs, Sums sums) {
    putAside(PageSubject.host(task.host()), timeMs, Totals.ofHops(sums.calls(), sums.selfMs()));
  }

  /** The length of the longest window. */
  long stepMs() {
    return Math.max(1, lengthsMs.getMax());
  }

  void writeTo(PageData data) throws IOException {
    Timeline<Totals> allCalls = timeline(MAX_STEPS);
    Map<PageSubject, Timeline<Totals>> ofHosts = timelines(hosts.keys());
    Map<PageSubject, Timeline<Totals>> ofLinks = timelines(links.keys());
    spool.forEach(
        in -> {
          PageSubject subject = PageSubject.read(in);
          long timeMs = in.readSignedVarLong();
          Totals totals = Totals.read(in);
          if (subject.isHost()) {
            allCalls.add(timeMs, totals);
          }
          Timeline<Totals> own = (subject.isHost() ? ofHosts : ofLinks).get(subject);
          if (own != null) {
            own.add(timeMs, totals);
          }
        });
    if (lengthsMs.getCount() > 0) {
      data.field("from_ms", json -> json.writeNumber(bordersMs.getMin()));
      data.field("to_ms", json -> json.writeNumber(bordersMs.getMax()));
      data.field("window_ms", json -> json.writeNumber(lengthsMs.getMin()));
    }
    data.field("all_totals", json -> sum(allCalls).write(json));
    data.field("all_timeline", json -> allCalls.write(json, Totals::write));
    data.rows(Section.HOSTS, ofHosts.entrySet(), Windows::writeTotalsRow);
    data.rows(Section.LINKS, ofLinks.entrySet(), Windows::writeTotalsRow);
    data.rows(Section.HOST_TIMELINES, ofHosts.entrySet(), Windows::writeTimelineRow);
    data.rows(Section.LINK_TIMELINES, ofLinks.entrySet(), Windows::writeTimelineRow);
  }

  @Override
  public void close() {
    spool.close();
  }

  private void putAside(PageSubject subject, long timeMs, Totals totals) {
    spool.add(
        out -> {
          subject.write(out);
          totals.write(out.writeSignedVarLong(timeMs));
        });
  }

  private Map<PageSubject, Timeline<Totals>> timelines(List<PageSubject> subjects) {
    Map<PageSubject, Timeline<Totals>> timelines = new LinkedHashMap<>();
    for (PageSubject subject : subjects) {
      int steps = Ints.constrainToRange(SHARED_STEPS / subjects.size(), MIN_STEPS, MAX_STEPS);
      timelines.put(subject, timeline(steps));
    }
    return timelines;
  }

  private Timeline<Totals> timeline(int steps) {
    return new Timeline<>(stepMs(), steps, Totals::plus);
  }

  private static Totals sum(Timeline<Totals> timeline) {
    return timeline.values().stream().reduce(Totals.NONE, Totals::plus);
  }

  private static void writeTotalsRow(
      Map.Entry<PageSubject, Timeline<Totals>> row, JsonGenerator json) throws IOException {
    startRow(row.getKey(), json);
    sum(row.getValue()).write(json);
    json.writeEndArray();
  }

  private static void writeTimelineRow(
      Map.Entry<PageSubject, Timeline<Totals>> row, JsonGenerator json) throws IOException {
    startRow(row.getKey(), json);
    row.getValue().write(json, Totals::write);
    json.writeEndArray();
  }

  private static void startRow(PageSubject subject, JsonGenerator json) throws IOException {
    json.writeStartArray();
    json.writeString(subject.src());
    json.writeString(subject.dst());
  }
}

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
import java.util.function.Consumer;

/**
 * The hosts and links of the page, with their totals over time.
 *
 * <p>Which of them deserve a place is known only at the end, and one that was forgotten on the way
 * would have wrong totals. So the first pass only ranks them, by the time spent in their heaviest
 * window, and a second pass over the spooled windows adds up the chosen ones exactly.
 *
 * <p>The services of a {@linkplain Machines split machine} take its place. No figure counts the
 * links between services, so those are added up from the hops.
 */
final class Windows implements AutoCloseable {
  static final int MAX_HOSTS = 2_000;
  static final int MAX_LINKS = 7_000;

  /** The steps that all hosts share, and all links; and the least and most that one gets. */
  private static final int SHARED_STEPS = 48_000;

  private static final int MIN_STEPS = 24;
  private static final int MAX_STEPS = 360;

  /** The first number of a spooled record. */
  private static final int WINDOW = 0;

  private static final int HOPS = 1;

  /** A part of a host's or a link's totals. Without a weight it does not earn a place. */
  private record Part(PageSubject subject, long timeMs, Totals totals, long weight) {}

  private final Machines machines = new Machines();
  private final LongSummaryStatistics bordersMs = new LongSummaryStatistics();
  private final LongSummaryStatistics lengthsMs = new LongSummaryStatistics();
  private final Spool spool = new Spool();

  /** Takes the window of a host, a service or a link, and ignores other figures. */
  void add(Figure window) {
    PageSubject subject = PageSubject.of(window);
    if (subject != null) {
      add(subject, window.getWindowStartMs(), window.getWindowEndMs(), Totals.of(window));
    }
  }

  void add(PageSubject subject, long startMs, long endMs, Totals totals) {
    bordersMs.accept(startMs);
    bordersMs.accept(endMs);
    lengthsMs.accept(Math.max(1, endMs - startMs));
    spool.add(
        out -> {
          subject.write(out.writeVarLong(WINDOW).writeSignedVarLong(startMs));
          totals.write(out);
        });
  }

  void addHops(Visit visit, long timeMs, Sums sums) {
    machines.add(visit.task());
    spool.add(
        out -> {
          visit.write(out.writeVarLong(HOPS).writeSignedVarLong(timeMs));
          sums.write(out);
        });
  }

  /** The length of the longest window. */
  long stepMs() {
    return Math.max(1, lengthsMs.getMax());
  }

  void writeTo(PageData data) throws IOException {
    Machines.Split split = machines.split();
    Leaders<PageSubject> hosts = new Leaders<>(MAX_HOSTS);
    Leaders<PageSubject> links = new Leaders<>(MAX_LINKS);
    forEachPart(
        split,
        part -> {
          if (part.weight() > 0) {
            (part.subject().isHost() ? hosts : links).offer(part.subject(), part.weight());
          }
        });
    Timeline<Totals> allCalls = timeline(MAX_STEPS);
    long[] linkCalls = {0};
    Map<PageSubject, Timeline<Totals>> ofHosts = timelines(hosts.keys());
    Map<PageSubject, Timeline<Totals>> ofLinks = timelines(links.keys());
    forEachPart(
        split,
        part -> {
          if (part.subject().isHost()) {
            allCalls.add(part.timeMs(), part.totals());
          } else {
            linkCalls[0] = saturatedAdd(linkCalls[0], part.totals().calls());
          }
          Timeline<Totals> own = (part.subject().isHost() ? ofHosts : ofLinks).get(part.subject());
          if (own != null) {
            own.add(part.timeMs(), part.totals());
          }
        });
    if (lengthsMs.getCount() > 0) {
      data.field("from_ms", json -> json.writeNumber(bordersMs.getMin()));
      data.field("to_ms", json -> json.writeNumber(bordersMs.getMax()));
      data.field("window_ms", json -> json.writeNumber(lengthsMs.getMin()));
    }
    data.field("all_totals", json -> sum(allCalls).write(json));
    data.field("all_timeline", json -> allCalls.write(json, Totals::write));
    data.field("link_calls", json -> json.writeNumber(linkCalls[0]));
    data.rows(Section.HOSTS, ofHosts.entrySet(), (row, json) -> writeTotalsRow(row, split, json));
    data.rows(Section.LINKS, ofLinks.entrySet(), (row, json) -> writeTotalsRow(row, split, json));
    data.rows(Section.HOST_TIMELINES, ofHosts.entrySet(), Windows::writeTimelineRow);
    data.rows(Section.LINK_TIMELINES, ofLinks.entrySet(), Windows::writeTimelineRow);
  }

  @Override
  public void close() {
    spool.close();
  }

  private void forEachPart(Machines.Split split, Consumer<Part> parts) {
    spool.forEach(
        in -> {
          boolean isWindow = in.readVarInt() == WINDOW;
          long timeMs = in.readSignedVarLong();
          if (isWindow) {
            giveWindow(PageSubject.read(in), timeMs, Totals.read(in), split, parts);
          } else {
            giveHops(Visit.read(in), timeMs, Sums.read(in), split, parts);
          }
        });
  }

  private static void giveWindow(
      PageSubject subject, long timeMs, Totals totals, Machines.Split split, Consumer<Part> parts) {
    // A millisecond more for each call ranks the hosts that answer in no time at all.
    long weight = saturatedAdd(totals.totalMs(), totals.calls());
    if (subject.isService()) {
      if (split.machineOf(subject.dst()) != null) {
        parts.accept(new Part(PageSubject.host(subject.dst()), timeMs, totals, weight));
      }
    } else if (!split.has(subject.src()) && !split.has(subject.dst())) {
      parts.accept(new Part(subject, timeMs, totals, weight));
    }
  }

  private static void giveHops(
      Visit visit, long timeMs, Sums sums, Machines.Split split, Consumer<Part> parts) {
    Task task = visit.task();
    String callee = split.nameOf(task.host(), task.service());
    parts.accept(
        new Part(PageSubject.host(callee), timeMs, Totals.ofHops(sums.calls(), sums.selfMs()), 0));
    if (split.has(visit.callerHost()) || split.has(task.host())) {
      String caller = split.nameOf(visit.callerHost(), visit.callerService());
      // Unlike a sum, the slowest call does not depend on how the hops were batched.
      long weight = saturatedAdd(sums.maxMs(), 1);
      parts.accept(
          new Part(PageSubject.link(caller, callee), timeMs, Totals.ofCalls(sums), weight));
    }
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
      Map.Entry<PageSubject, Timeline<Totals>> row, Machines.Split split, JsonGenerator json)
      throws IOException {
    startRow(row.getKey(), json);
    sum(row.getValue()).write(json);
    String machine = row.getKey().isHost() ? split.machineOf(row.getKey().dst()) : null;
    if (machine != null) {
      json.writeString(machine);
    }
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

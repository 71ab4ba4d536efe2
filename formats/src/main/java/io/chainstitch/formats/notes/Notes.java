package io.chainstitch.formats.notes;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import io.chainstitch.call.Call;
import io.chainstitch.formats.Sign;
import io.chainstitch.link.Rule;
import io.chainstitch.text.SafeText;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts the signs of misread input in calls that come roughly in order of time, and words a note
 * for each kind. One thread feeds it; any may {@link #count}.
 *
 * <p>A call costs at most two look-ups. It holds one sample at most, and no call.
 */
public final class Notes {
  static final int SAMPLE_CALLS = 20_000;

  private static final long LONGEST_REST_CALLS = 2_000_000;
  private static final long LIVE_SAMPLE_MS = 10_000;
  private static final long LIVE_REST_MS = 50_000;
  private static final int MOST_GOOD_HOSTS = 32_768;

  /** The years 2001 to 2128 in seconds, which as milliseconds are early in 1970. */
  private static final long LEAST_SECONDS = 1_000_000_000L;

  private static final long MOST_SECONDS = 5_000_000_000L;

  private final Rule rule;
  private final ImmutableMap<Code, AtomicLong> counts =
      Maps.immutableEnumMap(Maps.toMap(EnumSet.allOf(Code.class), code -> new AtomicLong()));

  /** What follows the number of calls, for the signs that one call can show. */
  private final Map<Code, String> firstSeen = new EnumMap<>(Code.class);

  private final Map<Code, String> sampled = new EnumMap<>(Code.class);
  private final Set<String> goodHosts = new HashSet<>();
  private List<Sighting> sample = new ArrayList<>();
  private long calls;
  private long restUntilCalls;
  private long restUntilMs = Long.MIN_VALUE;
  private long sampleDueMs = Long.MAX_VALUE;
  private boolean hadFractions;
  private boolean haveMet;
  private int offsetMs;

  public Notes(Rule rule) {
    this.rule = rule;
  }

  /** For input that ends. Samples grow rarer, so a long file costs little more than a short one. */
  public void see(Call call) {
    inspect(call);
    if (++calls > restUntilCalls && addToSample(call)) {
      judgeSample();
      restUntilCalls = calls + Math.min(3 * calls, LONGEST_REST_CALLS);
    }
  }

  /** For a stream, of which it samples up to ten seconds in each minute. */
  public void see(Call call, long nowMs) {
    inspect(call);
    if (nowMs >= restUntilMs) {
      sampleDueMs = sample.isEmpty() ? nowMs + LIVE_SAMPLE_MS : sampleDueMs;
      sampleDueMs = addToSample(call) ? nowMs : sampleDueMs;
      tick(nowMs);
    }
  }

  /** Judges the sample of a stream when its time is over, even if no further call comes. */
  public void tick(long nowMs) {
    if (nowMs >= sampleDueMs && sample.size() >= CallSample.LEAST_CALLS) {
      judgeSample();
      restUntilMs = nowMs + LIVE_REST_MS;
    }
  }

  /** Takes what a reader saw, and where, such as "calls.csv, line 2". */
  public void saw(Sign sign, Supplier<String> where, String text) {
    hadFractions |= sign == Sign.FRACTIONAL_LATENCY;
    boolean isSmall = sign == Sign.TIME_IN_SECONDS;
    if ((isSmall || sign == Sign.TIME_TOO_LARGE) && isFirst(Code.UNITS)) {
      String unit = isSmall ? "s" : text.length() <= 17 ? "us" : "ns";
      firstSeen.put(Code.UNITS, timeIn(unit, "at " + SafeText.escape(where.get())));
    }
    if (sign == Sign.SEGMENT_CUT && isFirst(Code.CUT_SEGMENTS)) {
      firstSeen.put(
          Code.CUT_SEGMENTS,
          ("children missing, first in " + SafeText.quote(text) + " at ")
              + SafeText.escape(where.get())
              + ". SkyWalking's agent stopped recording; raise its agent.span_limit_per_segment");
    }
  }

  /**
   * The calls that showed this sign so far. Those that need a sample are counted only in samples.
   */
  public long count(Code code) {
    return counter(code).get();
  }

  /** The widest steady offset that was found, or 0. */
  public int offsetMs() {
    return offsetMs;
  }

  /** Judges the last sample, when the input has ended. */
  public void finish() {
    judgeSample();
  }

  /** The text of each note so far. */
  public Map<Code, String> texts() {
    Map<Code, String> notes = new EnumMap<>(sampled);
    // With ports, that is only the same again.
    if (haveMet || firstSeen.containsKey(Code.PORTS)) {
      notes.remove(Code.NEVER_MEET);
    }
    firstSeen.forEach(
        (code, text) ->
            notes.put(
                code, count(code) + (count(code) == 1 ? " call has " : " calls have ") + text));
    return notes;
  }

  private void inspect(Call call) {
    if (!call.isBetweenPlainAddresses()) {
      inspectHosts(call);
    }
    if (call.startMs() >= LEAST_SECONDS && call.startMs() < MOST_SECONDS && isFirst(Code.UNITS)) {
      firstSeen.put(Code.UNITS, timeIn("s", name(call) + " at " + call.startMs()));
    }
  }

  private void inspectHosts(Call call) {
    String src = call.srcHost();
    String dst = call.dstHost();
    Code atSrc = inspect(call, src, null);
    inspect(call, dst, atSrc);
    if (Spelling.isLoopback(src) && Spelling.isLoopback(dst) && isFirst(Code.LOOPBACK)) {
      firstSeen.put(
          Code.LOOPBACK,
          ("loopback at both ends, first "
                  + name(call)
                  + ". That joins all machines into one host;")
              + " write each machine's own address there, or leave out the hop to a sidecar");
    }
  }

  /** Returns the sign, which is not counted again if the call's other end showed it. */
  private @Nullable Code inspect(Call call, String host, @Nullable Code counted) {
    if (goodHosts.contains(host)) {
      return null;
    }
    Spelling spelling = Spelling.of(host);
    if (spelling == null) {
      if (goodHosts.size() == MOST_GOOD_HOSTS) {
        goodHosts.clear();
      }
      goodHosts.add(host);
      return null;
    }
    if (spelling.code != counted && !isEdgeOfTrace(call, host) && isFirst(spelling.code)) {
      String what = spelling.code == Code.PORTS ? spelling.name : "an odd address";
      String example = spelling.code == Code.PORTS ? "" : spelling.name + ", ";
      firstSeen.put(
          spelling.code,
          what
              + ", first "
              + name(call)
              + " with "
              + example
              + SafeText.quote(host)
              + ". "
              + spelling.advice);
    }
    return spelling.code;
  }

  /** A root span has no caller, and that is no mistake. */
  private static boolean isEdgeOfTrace(Call call, String host) {
    return host.equals("unknown") && !call.details().traceId().isEmpty();
  }

  private boolean addToSample(Call call) {
    sample.add(new Sighting(call));
    return sample.size() == SAMPLE_CALLS;
  }

  private void judgeSample() {
    List<Sighting> sightings = sample;
    sample = new ArrayList<>();
    if (sightings.size() < CallSample.LEAST_CALLS) {
      return;
    }
    CallSample judged = new CallSample(sightings);
    haveMet |= !keep(judged.neverMeet());
    long middleMs = sightings.get(sightings.size() / 2).startMs;
    // Where the times cannot be trusted, neither can a pattern in them.
    if ((middleMs >= LEAST_SECONDS && middleMs < MOST_SECONDS)
        || keep(Clocks.latenciesTooLong(judged, rule))) {
      return;
    }
    boolean isCoarse = keep(Clocks.coarseTimes(judged));
    if (!keep(Clocks.latenciesInSeconds(judged, rule, hadFractions)) && !isCoarse) {
      keep(Twins.find(judged));
      Offsets offsets = new Offsets(judged, rule);
      keep(offsets.finding());
      offsetMs = Math.max(offsetMs, offsets.widestMs());
    }
  }

  private boolean keep(@Nullable Finding finding) {
    if (finding != null) {
      counter(finding.code).addAndGet(finding.calls);
      sampled.putIfAbsent(finding.code, finding.text);
    }
    return finding != null;
  }

  /** Counts a call that shows the sign. */
  private boolean isFirst(Code code) {
    counter(code).incrementAndGet();
    return !firstSeen.containsKey(code);
  }

  private AtomicLong counter(Code code) {
    return Objects.requireNonNull(counts.get(code));
  }

  private static String timeIn(String unit, String first) {
    String name = unit.equals("s") ? "seconds" : unit.equals("us") ? "microseconds" : "nanoseconds";
    return ("a time that looks like " + name + ", first " + first + ". Write milliseconds, or give")
        + (" the unit in a mapping: start: {from: FIELD, unit: " + unit + "}");
  }

  private static String name(Call call) {
    return "call " + SafeText.quote(call.id());
  }
}

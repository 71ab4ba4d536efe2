package io.chainstitch.formats.calls;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Sign;
import io.chainstitch.formats.TextDetails;
import io.chainstitch.formats.Times;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The text of one call's fields, from a table or from JSON. */
final class CallRow {
  final CallBuilder call;
  private final Outcomes outcomes;
  private final @Nullable String[] slots = new String[Field.SLOTS];
  private long line;

  CallRow(CallBuilder call, Outcomes outcomes) {
    this.call = call;
    this.outcomes = outcomes;
  }

  void begin(long recordLine) {
    line = recordLine;
    call.begin(line).inWholeMillis();
    Arrays.fill(slots, null);
  }

  void set(Field field, String text) {
    if (field.kind < Field.SLOTS) {
      slots[field.kind] = text;
    } else if (field.kind == Field.TAG) {
      TextDetails.tag(call, field.name, text);
    } else if (field.kind != Field.OTHER) {
      TextDetails.set(call, field.name, text);
    }
  }

  String get(int slot) {
    String text = slots[slot];
    return text == null ? "" : text;
  }

  boolean hasId() {
    return slots[Field.ID] != null;
  }

  /** What else tells two calls apart when they have no id. */
  void distinguishBy(Field field, String text) {
    if (field.kind >= Field.SLOTS && !text.isEmpty()) {
      call.distinguishBy(field.name, text);
    }
  }

  void emit(Times times) throws InvalidCallException {
    Exact start = time(Field.START_AT_MS, times);
    Exact end = time(Field.END_AT_MS, times);
    String latencyText = get(Field.LATENCY_MSEC);
    Exact span = start == null || end == null ? null : end.minus(start);
    Exact latency = times.duration("latency_msec", latencyText, MILLISECONDS, span);
    if (latency != null && latency.hasFraction()) {
      outcomes.saw(Sign.FRACTIONAL_LATENCY, line, latencyText);
    }
    call.id(slots[Field.ID]).src(get(Field.SRC_IP)).dst(get(Field.DST_IP));
    setTimes(start, latency, end, micros(Field.START_AT_US, times), micros(Field.END_AT_US, times));
    if (times == Times.FROM_PROGRAM) {
      call.dropUnsetZeros();
    }
    call.emit();
  }

  /** Microseconds stand in for a time that is missing, and never overrule one or reject it. */
  void setTimes(
      @Nullable Exact start,
      @Nullable Exact latency,
      @Nullable Exact end,
      long startUs,
      long endUs) {
    call.start(start).latency(latency).end(end);
    if (startUs == 0 && endUs == 0) {
      return;
    }
    call.details().startUs(startUs).endUs(endUs);
    Exact from = start == null || start.isZero() ? null : start;
    Exact to = end == null || end.isZero() ? null : end;
    Exact length = latency == null || (latency.isZero() && from == null) ? null : latency;
    if (from == null && startUs != 0 && fit(Exact.of(startUs, MICROSECONDS), length, to)) {
      from = Exact.of(startUs, MICROSECONDS);
    }
    // Beside milliseconds that are enough, the end is theirs to give.
    boolean isSettled = start != null && !start.isZero() && length != null;
    if (to == null
        && endUs != 0
        && !isSettled
        && fit(from, length, Exact.of(endUs, MICROSECONDS))) {
      to = Exact.of(endUs, MICROSECONDS);
    }
    call.start(from).end(to).latency(from == null || to == null ? latency : length);
  }

  private static boolean fit(@Nullable Exact start, @Nullable Exact latency, @Nullable Exact end) {
    if (start == null || latency == null || end == null) {
      return true;
    }
    return Math.abs(end.floorMs() - start.floorMs() - latency.roundedMs()) <= 1;
  }

  private @Nullable Exact time(int slot, Times times) throws InvalidCallException {
    String text = get(slot);
    try {
      return text.isEmpty() ? null : times.time(Field.nameOf(slot), text, MILLISECONDS);
    } catch (InvalidCallException e) {
      if (e.reason().endsWith(Times.LOOKS_LIKE_SECONDS)) {
        outcomes.saw(Sign.TIME_IN_SECONDS, line, text);
      }
      throw e;
    }
  }

  /** Zero if there are none. */
  private long micros(int slot, Times times) {
    String text = get(slot);
    try {
      Exact time = text.isEmpty() ? null : times.time(Field.nameOf(slot), text, MICROSECONDS);
      return time == null ? 0 : time.floorUs();
    } catch (InvalidCallException unreadable) {
      call.details().drop();
      return 0;
    }
  }
}

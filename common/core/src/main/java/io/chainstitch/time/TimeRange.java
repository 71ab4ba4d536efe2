package io.chainstitch.time;

import java.io.Serializable;

/** The times from one, included, to another, not included. Either end may be open. */
public final class TimeRange implements Serializable {
  public static final TimeRange ALL = new TimeRange(Long.MIN_VALUE, Long.MAX_VALUE);

  private static final long serialVersionUID = 1L;

  private final long fromMs;
  private final long toMs;

  public TimeRange(long fromMs, long toMs) {
    this.fromMs = fromMs;
    this.toMs = toMs;
  }

  public long fromMs() {
    return fromMs;
  }

  public long toMs() {
    return toMs;
  }

  public boolean hasStart() {
    return fromMs != Long.MIN_VALUE;
  }

  public boolean hasEnd() {
    return toMs != Long.MAX_VALUE;
  }

  public boolean contains(long timeMs) {
    return timeMs >= fromMs && timeMs < toMs;
  }

  public TimeRange widenedBy(long ms) {
    return new TimeRange(hasStart() ? fromMs - ms : fromMs, hasEnd() ? toMs + ms : toMs);
  }

  @Override
  public String toString() {
    return (hasStart() ? String.valueOf(fromMs) : "") + ".." + (hasEnd() ? toMs : "");
  }
}

package io.chainstitch.formats;

/**
 * What only the reader can see. Ports, placeholders, lists and integers are not here: an address
 * keeps its spelling, so the call shows them.
 */
public enum Sign {
  /** A latency in milliseconds had a fraction. If all are below a few, they are likely seconds. */
  FRACTIONAL_LATENCY,

  /** A time in milliseconds was rejected for having the shape of seconds with a fraction. */
  TIME_IN_SECONDS,

  /** A call was rejected for lying in the future, as one in micro- or nanoseconds does. */
  TIME_TOO_LARGE,

  /** A detail was unreadable or too long, and was dropped or cut. Given once for each detail. */
  DETAIL_DROPPED,

  /**
   * SkyWalking's agent stopped recording a segment's spans at its limit. The text is the service.
   */
  SEGMENT_CUT
}

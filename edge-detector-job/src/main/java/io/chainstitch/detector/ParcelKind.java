package io.chainstitch.detector;

/** What the detector's parcels hold. */
public final class ParcelKind {
  /** A call, for the shard of its caller, timed by its end. */
  public static final int SENT = 0;

  /** A call, for the shard of its callee, timed by its reach. */
  public static final int RECEIVED = 1;

  /** A {@code LateCall} message. */
  public static final int LATE = 2;

  /** A {@code Reject} message. */
  public static final int REJECT = 3;

  /** A span, for the shard of its trace, timed by when the join first needs it. */
  public static final int SPAN = 4;

  /** A call that may have a twin, for the shard of its pair of hosts, timed by its reach. */
  public static final int TWIN = 5;

  /** A call that found no twin with its own caller, for the shard of its trace id and callee. */
  public static final int FORWARDED_TWIN = 6;

  /** A call with a wire id, for the shard of that id, timed by its reach. */
  public static final int WIRE = 7;

  private ParcelKind() {}
}

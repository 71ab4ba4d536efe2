package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;

/** A call that a host sent or received, with its times as that host's clock would give them. */
abstract class HostCall {
  final Call call;
  long startUs;
  long endUs;

  /** The times that decide which call contains which. */
  long fromMs;

  long toMs;

  /** What {@link Clocks} has added to all four. */
  long movedUs;

  /** Its key in the model, from {@link Peers}. */
  long kind;

  /** The same, whether it carries values or not. */
  long operation;

  HostCall(Call call) {
    this.call = call;
    Details details = call.details();
    boolean fine = details.hasMicros();
    startUs = fine ? Micros.of(details.startUs()) : Micros.ofMs(call.startMs());
    endUs = fine ? Micros.of(details.endUs()) : Micros.ofMs(call.endMs());
    fromMs = call.startMs();
    toMs = call.endMs();
  }

  /** Reads the rest of an entry that began with this byte. */
  static HostCall read(int kind, ByteReader in) {
    return kind == Child.KIND ? new Child(in) : new Parent(in);
  }

  /** Writes its entry for a later step. */
  abstract void writeTo(ByteWriter out);

  /** The host that sent or received it. */
  abstract String host();

  /** The host at its other end. */
  abstract String peer();

  /** Whether the other host's clock may have timed it. */
  abstract boolean mayBeTimedByPeer();

  /** Moves it to so far from its recorded times. The distance is even, as {@link Micros} needs. */
  void moveTo(long distanceUs) {
    startUs += distanceUs - movedUs;
    endUs += distanceUs - movedUs;
    movedUs = distanceUs;
    fromMs = distanceUs == 0 ? call.startMs() : Micros.toMs(startUs);
    toMs = distanceUs == 0 ? call.endMs() : Micros.toMs(endUs);
  }
}

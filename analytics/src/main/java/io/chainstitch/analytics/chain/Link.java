package io.chainstitch.analytics.chain;

import io.chainstitch.analytics.parent.Choice;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.time.Slices;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call and its chosen parent, on the way to becoming a hop. */
final class Link {
  /** Confidence is kept, and written, in whole parts of this. */
  static final int CERTAIN = 1_000;

  private static final int HAS_PARENT = 1;
  private static final int OVERLONG = 2;
  private static final int HEADLESS = 4;

  final Call call;
  final boolean overlong;
  @Nullable Call parent;
  int confidence;
  boolean headless;

  /** The call's children that end in another slice than it does. */
  int distantChildren;

  /** The parent and the children that are at hand. These are not stored. */
  @Nullable Link above;

  final List<Link> below = new ArrayList<>(0);
  boolean visited;

  Link(Choice choice) {
    call = choice.call();
    overlong = choice.isOverlong();
    parent = choice.parent();
    confidence = (int) Math.round(choice.confidence() * CERTAIN);
    headless = choice.isHeadless();
  }

  Link(ByteReader in) {
    int flags = in.readByte();
    call = Call.read(in);
    overlong = (flags & OVERLONG) != 0;
    parent = (flags & HAS_PARENT) != 0 ? Call.read(in) : null;
    confidence = in.readVarInt();
    headless = (flags & HEADLESS) != 0;
    distantChildren = in.readVarInt();
  }

  void writeTo(ByteWriter out) {
    int flags = (overlong ? OVERLONG : 0) | (headless ? HEADLESS : 0);
    call.writeTo(out.writeByte(flags | (parent != null ? HAS_PARENT : 0)));
    if (parent != null) {
      parent.writeTo(out);
    }
    out.writeVarLong(confidence).writeVarLong(distantChildren);
  }

  /** Whether the parent ends in another slice. */
  boolean isDistant() {
    return parent != null && Slices.startOf(parent.endMs()) != Slices.startOf(call.endMs());
  }

  /** Whether a child has yet to come from another slice. */
  boolean lacksChildren() {
    int lacking = distantChildren;
    for (int at = 0; lacking > 0 && at < below.size(); at++) {
      lacking -= below.get(at).isDistant() ? 1 : 0;
    }
    return lacking > 0;
  }

  /** Makes this a root, which is right only if the choice of its parent was wrong. */
  void cutFromParent() {
    if (above != null) {
      above.below.remove(this);
      above.distantChildren -= isDistant() ? 1 : 0;
      above = null;
    }
    parent = null;
    confidence = CERTAIN - confidence;
  }
}

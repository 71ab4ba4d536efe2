package io.chainstitch.analytics.chain;

import io.chainstitch.analytics.parent.Choice;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.proto.ChainWire.Rival;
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
  private static final int OWN = 8;
  private static final int HAS_RIVALS = 16;
  private static final int OPEN = 32;
  private static final int MOST_RIVALS = 3;

  final Call call;
  final boolean overlong;
  @Nullable Call parent;
  int confidence;
  boolean headless;
  final boolean own;

  /** The likeliest other parents of a link that is not sure. */
  final List<Rival> rivals = new ArrayList<>(0);

  /** The call's children that end in another slice than it does. */
  int distantChildren;

  /** Whether its callee may yet choose it for a child, when the quick rounds run. */
  boolean open;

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
    own = choice.isOwn();
    if (confidence < SureLinks.FROM * CERTAIN) {
      for (Choice.Rival rival : choice.rivals()) {
        long chance = Math.round(rival.confidence() * CERTAIN);
        if (!rival.isChosen() && chance > 0 && rivals.size() < MOST_RIVALS) {
          addRival(rival.parent().id(), chance);
        }
      }
    }
  }

  Link(ByteReader in) {
    int flags = in.readByte();
    call = Call.read(in);
    overlong = (flags & OVERLONG) != 0;
    parent = (flags & HAS_PARENT) != 0 ? Call.read(in) : null;
    confidence = in.readVarInt();
    headless = (flags & HEADLESS) != 0;
    distantChildren = in.readVarInt();
    own = (flags & OWN) != 0;
    open = (flags & OPEN) != 0;
    for (int left = (flags & HAS_RIVALS) != 0 ? in.readVarInt() : 0; left > 0; left--) {
      addRival(in.readString(), in.readVarInt());
    }
  }

  void writeTo(ByteWriter out) {
    int flags = (overlong ? OVERLONG : 0) | (headless ? HEADLESS : 0) | (own ? OWN : 0);
    flags |= (rivals.isEmpty() ? 0 : HAS_RIVALS) | (open ? OPEN : 0);
    call.writeTo(out.writeByte(flags | (parent != null ? HAS_PARENT : 0)));
    if (parent != null) {
      parent.writeTo(out);
    }
    out.writeVarLong(confidence).writeVarLong(distantChildren);
    if (!rivals.isEmpty()) {
      out.writeVarLong(rivals.size());
      for (Rival rival : rivals) {
        out.writeString(rival.getId()).writeVarLong(Math.round(rival.getConfidence() * CERTAIN));
      }
    }
  }

  private void addRival(String id, long chance) {
    rivals.add(Rival.newBuilder().setId(id).setConfidence((double) chance / CERTAIN).build());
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
    if (confidence >= SureLinks.FROM * CERTAIN) {
      rivals.clear();
    }
  }
}

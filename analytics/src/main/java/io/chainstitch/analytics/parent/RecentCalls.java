package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.link.Side;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The calls of a quiet host's last steps in which some had no parent. One such step is too little
 * to tell a wrong clock from chance.
 */
final class RecentCalls {
  private static final int MOST_BYTES = 8_192;

  /** A step with more calls than this is enough by itself. */
  private static final int MOST_OF_A_STEP = 40;

  /** Each step's calls as entries, the oldest first. */
  private final List<byte[]> steps = new ArrayList<>();

  /** Adds the earlier calls to these lists, and keeps what they held for later. */
  void addTo(List<Parent> parents, List<Child> children) {
    if (parents.size() + children.size() > MOST_OF_A_STEP) {
      steps.clear();
      return;
    }
    ByteWriter step = new ByteWriter();
    parents.forEach(parent -> writeReceived(parent.call, step));
    children.forEach(child -> writeSent(child.call, step));
    steps.forEach(earlier -> read(new ByteReader(earlier), parents, children));
    steps.add(step.toByteArray());
    while (steps.stream().mapToInt(bytes -> bytes.length).sum() > MOST_BYTES) {
      steps.remove(0);
    }
  }

  void read(ByteReader in) {
    for (int left = in.readVarInt(); left > 0; left--) {
      steps.add(in.readBytes());
    }
  }

  void write(ByteWriter out) {
    out.writeVarLong(steps.size());
    steps.forEach(out::writeBytes);
  }

  static void writeSent(Call call, ByteWriter out) {
    Child.write(Side.of(Side.Role.SENT, bare(call), Collections.emptyList(), 0, false), out);
  }

  static void writeReceived(Call call, ByteWriter out) {
    Parent.write(bare(call), out);
  }

  static void read(ByteReader entries, List<Parent> parents, List<Child> children) {
    while (entries.hasMore()) {
      if (entries.readByte() == Child.KIND) {
        children.add(new Child(entries));
      } else {
        parents.add(new Parent(entries));
      }
    }
  }

  private static Call bare(Call call) {
    return call.withoutTags().withoutEvidence();
  }
}

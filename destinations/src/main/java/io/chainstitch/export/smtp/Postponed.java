package io.chainstitch.export.smtp;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.channels.Channel;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The turns that are owed to recipients who have asked for them later, each one's in order. */
final class Postponed {
  private static final int VERSION = 1;
  private static final int MOST_TURNS = 10_000;

  final Map<String, List<Alert>> byRecipient = new LinkedHashMap<>();
  private final Destination.Context context;

  Postponed(Destination.Context context) {
    this.context = context;
  }

  void add(String recipient, List<Alert> turns) {
    List<Alert> owed = byRecipient.computeIfAbsent(recipient, unused -> new ArrayList<>());
    owed.addAll(turns);
    List<Alert> oldest = owed.subList(0, Math.max(0, owed.size() - MOST_TURNS));
    oldest.forEach(turn -> context.refuse(turn, "too much mail waits for " + recipient));
    oldest.clear();
  }

  void writeTo(ByteWriter out) {
    out.writeByte(VERSION);
    byRecipient.forEach((to, turns) -> Channel.writeTurns(turns, out.writeString(to)));
  }

  void readFrom(ByteReader in) {
    boolean saved = in.skipIf(VERSION);
    while (saved && in.hasMore()) {
      List<Alert> owed = new ArrayList<>();
      byRecipient.put(in.readString(), owed);
      Channel.readTurns(in, owed::add);
    }
  }
}

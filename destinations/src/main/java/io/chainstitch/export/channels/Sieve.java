package io.chainstitch.export.channels;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Picks the turns to tell. Whoever was told of an alert hears of it until its end. An old turn is
 * held until it is known whether its alert has ended since.
 */
final class Sieve {
  /** A job that replays its input writes old turns now, a checkpoint's worth at a time. */
  private static final long REPLAY_PAUSE_MS = 30_000;

  private final Selection selection;
  private final Consumer<Alert> tell;
  private final Set<String> told = new LinkedHashSet<>();

  /** The last turn of each alert that is open as far as the old turns go. */
  private final Map<String, Alert> held = new LinkedHashMap<>();

  private long oldWrittenAtMs;
  private long passedOver;

  Sieve(Selection selection, Consumer<Alert> tell) {
    this.selection = selection;
    this.tell = tell;
  }

  void offer(Alert turn, long writtenAtMs, long nowMs) {
    if (Turns.isTest(turn)) {
      tell.accept(turn);
      return;
    }
    String id = Turns.alertId(turn);
    Alert earlier = held.remove(id);
    if (!selection.isOld(turn, nowMs)) {
      if (earlier != null) {
        pass(id, earlier);
      }
      if (isWanted(id, turn)) {
        pass(id, turn);
      }
      return;
    }
    oldWrittenAtMs = Math.max(oldWrittenAtMs, Math.min(writtenAtMs, nowMs));
    if (told.contains(id) && Turns.isEnd(turn)) {
      pass(id, turn);
    } else if (Turns.isEnd(turn)) {
      passedOver += selection.has(turn) ? 1 : 0;
    } else if (isWanted(id, turn) && (told.contains(id) || selection.hasLevel(turn.getLevel()))) {
      held.put(id, turn);
    }
  }

  /** Whether no more old turns are to be expected, given that all that were written are read. */
  boolean hasReplayEnded(long nowMs) {
    return nowMs - oldWrittenAtMs >= REPLAY_PAUSE_MS;
  }

  /** Tells of the old alerts that are still open, and returns how many others had ended. */
  long release() {
    held.forEach(this::pass);
    held.clear();
    long ended = passedOver;
    passedOver = 0;
    return ended;
  }

  void writeTo(ByteWriter out) {
    out.writeVarLong(told.size());
    told.forEach(out::writeString);
    Channel.writeTurns(held.values(), out);
    out.writeVarLong(oldWrittenAtMs);
  }

  void readFrom(ByteReader in) {
    for (int left = in.readVarInt(); left > 0; left--) {
      told.add(in.readString());
    }
    Channel.readTurns(in, turn -> held.put(Turns.alertId(turn), turn));
    oldWrittenAtMs = in.readVarLong();
  }

  private boolean isWanted(String id, Alert turn) {
    return told.contains(id) || selection.has(turn);
  }

  private void pass(String id, Alert turn) {
    if (Turns.isEnd(turn)) {
      told.remove(id);
    } else {
      told.add(id);
    }
    tell.accept(turn);
  }
}

package io.chainstitch.page;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.ByteString;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.AlertWire.Alert;
import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The alerts of the page: the gravest, and among equals the newest. As in {@link Windows}, they are
 * ranked first and put together in a second pass, so that none is shown without its end.
 */
final class AlertLog implements AutoCloseable {
  static final int MAX_ALERTS = 1_000;

  private static final List<String> LEVELS = List.of("info", "warning", "critical");
  private static final Comparator<Alert> BY_TIME =
      Comparator.comparingLong(Alert::getWindowEndMs)
          .thenComparing(AlertLog::ends)
          .thenComparing(Alert::toByteString, ByteString.unsignedLexicographicalComparator());
  private static final Comparator<Alert> BY_LEVEL =
      Comparator.<Alert>comparingInt(turn -> LEVELS.indexOf(turn.getLevel()))
          .thenComparing(BY_TIME.reversed());

  /** The turn that first reached the highest level, the latest turn, and how many there were. */
  record Life(Alert worst, Alert last, long turns) {
    static Life of(Alert turn) {
      return new Life(turn, turn, 1);
    }

    Life plus(Life other) {
      return new Life(
          Collections.max(List.of(worst, other.worst), BY_LEVEL),
          Collections.max(List.of(last, other.last), BY_TIME),
          turns + other.turns);
    }
  }

  private final Leaders<AlertKey> gravest = new Leaders<>(MAX_ALERTS);
  private final Spool spool = new Spool();
  private long turnCount;

  static boolean ends(Alert turn) {
    return turn.getState().equals("ended");
  }

  void add(Alert turn) {
    add(Life.of(turn));
  }

  void add(Life life) {
    turnCount += life.turns();
    gravest.offer(AlertKey.of(life.worst()), LEVELS.indexOf(life.worst().getLevel()));
    spool.add(
        out -> {
          out.writeBytes(life.worst().toByteArray());
          out.writeBytes(life.last().toByteArray());
          out.writeVarLong(life.turns());
        });
  }

  /** Returns the alerts, gravest first. */
  List<AlertPeriod> writeTo(PageData data) throws IOException {
    List<AlertKey> ranked = gravest.keys();
    Set<AlertKey> chosen = new HashSet<>(ranked);
    Map<AlertKey, Life> lives = new HashMap<>();
    spool.forEach(
        in -> {
          Life life =
              new Life(
                  in.readMessage(Alert.parser()), in.readMessage(Alert.parser()), in.readVarLong());
          AlertKey key = AlertKey.of(life.worst());
          if (chosen.contains(key)) {
            lives.merge(key, life, Life::plus);
          }
        });
    data.field("alert_turn_count", json -> json.writeNumber(turnCount));
    data.rows(Section.ALERTS, ranked.stream().map(lives::get).toList(), AlertLog::write);
    return ranked.stream()
        .map(lives::get)
        .map(it -> AlertPeriod.of(it.worst(), it.last()))
        .toList();
  }

  @Override
  public void close() {
    spool.close();
  }

  private static void write(Life life, JsonGenerator json) throws IOException {
    json.writeStartObject();
    ProtoJson.writeFields(life.worst(), json);
    json.writeNumberField("turns", life.turns());
    if (ends(life.last())) {
      json.writeNumberField("ended_ms", life.last().getWindowStartMs());
      json.writeStringField("end_reason", life.last().getReason());
    } else {
      json.writeStringField("last_level", life.last().getLevel());
    }
    json.writeEndObject();
  }
}

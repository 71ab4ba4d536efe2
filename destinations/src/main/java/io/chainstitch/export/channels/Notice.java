package io.chainstitch.export.channels;

import com.google.common.collect.ImmutableList;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** One message to people, about one turn or several. Its title and text are plain text. */
public final class Notice {
  private final String pipeline;
  private final ImmutableList<Alert> turns;
  private final String title;
  private final String text;

  Notice(String pipeline, List<Alert> turns, String title, String text) {
    this.pipeline = pipeline;
    this.turns = ImmutableList.copyOf(turns);
    this.title = title;
    this.text = text;
  }

  public String pipeline() {
    return pipeline;
  }

  /** At least one, in order. */
  public ImmutableList<Alert> turns() {
    return turns;
  }

  /** One line. */
  public String title() {
    return title;
  }

  /** The title and the lines after it. */
  public String text() {
    return text;
  }

  /** The highest of its turns'. */
  public String level() {
    return turns.stream()
        .map(Turns::level)
        .max(Comparator.comparingInt(Turns.LEVELS::indexOf))
        .orElse("");
  }

  /** The same for the same turns. */
  public String key() {
    List<String> keys =
        turns.stream().map(turn -> Turns.key(pipeline, turn)).collect(Collectors.toList());
    return keys.size() == 1 ? keys.get(0) : Turns.hash(keys);
  }
}

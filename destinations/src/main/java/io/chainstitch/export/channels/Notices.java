package io.chainstitch.export.channels;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Words turns as notices that fit a channel. */
public final class Notices {
  /** A longer digest gives each turn's headline alone. */
  private static final int MOST_WITH_MESSAGES = 30;

  private final String pipeline;
  private final int maxBytes;

  public Notices(String pipeline, int maxBytes) {
    this.pipeline = pipeline;
    this.maxBytes = maxBytes;
  }

  public Notice single(Alert turn) {
    String title = "[" + pipeline + "] " + Turns.headline(turn);
    String text = title + "\n" + Turns.message(turn) + "\n" + Turns.times(turn);
    return new Notice(pipeline, Collections.singletonList(turn), cut(title), cut(text));
  }

  /** A line for each turn, in at most so many notices. The last counts those that do not fit. */
  public List<Notice> digests(List<Alert> turns, int most) {
    boolean withMessages = turns.size() <= MOST_WITH_MESSAGES;
    List<Notice> digests = new ArrayList<>();
    // No part has a longer title than the whole.
    int room = maxBytes - size(title(turns));
    for (int from = 0; from < turns.size(); ) {
      List<Alert> left = turns.subList(from, turns.size());
      List<String> lines = linesWithin(room, left, withMessages);
      List<Alert> covered = left.subList(0, lines.size());
      if (lines.size() < left.size() && (digests.size() == most - 1 || lines.isEmpty())) {
        covered = left;
        lines = linesWithin(room * 3 / 4, left, withMessages);
        List<Alert> rest = left.subList(lines.size(), left.size());
        lines.add("and " + rest.size() + " more: " + tally(rest, t -> Turns.name(t.getRule())));
      }
      digests.add(digest(covered, lines));
      from += covered.size();
    }
    return digests;
  }

  /** With no text from any call, which the server may have taken offence at. */
  Notice counts(List<Alert> turns) {
    List<Alert> nameless = new ArrayList<>();
    turns.forEach(turn -> nameless.add(Turns.nameless(turn)));
    return digest(
        nameless,
        Collections.singletonList("The server refused their text; see the dead letters."));
  }

  private Notice digest(List<Alert> turns, List<String> lines) {
    String title = title(turns);
    return new Notice(pipeline, turns, cut(title), cut(title + "\n" + String.join("\n", lines)));
  }

  private String title(List<Alert> turns) {
    String count = turns.size() + (turns.size() == 1 ? " alert: " : " alerts: ");
    return "[" + pipeline + "] " + count + tally(turns, Turns::event);
  }

  private static List<String> linesWithin(int bytes, List<Alert> turns, boolean withMessages) {
    List<String> lines = new ArrayList<>();
    int left = bytes;
    for (Alert turn : turns) {
      String line = Turns.headline(turn) + (withMessages ? " - " + Turns.message(turn) : "");
      left -= size(line) + 1;
      if (left < 0) {
        break;
      }
      lines.add(line);
    }
    return lines;
  }

  private static String tally(List<Alert> turns, Function<Alert, String> by) {
    Multiset<String> counts = LinkedHashMultiset.create();
    turns.forEach(turn -> counts.add(by.apply(turn)));
    return Multisets.copyHighestCountFirst(counts).entrySet().stream()
        .map(entry -> entry.getCount() + " " + entry.getElement())
        .collect(Collectors.joining(", "));
  }

  private String cut(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length <= maxBytes) {
      return text;
    }
    int end = maxBytes - 3;
    while ((bytes[end] & 0xC0) == 0x80) {
      end--;
    }
    return new String(bytes, 0, end, UTF_8) + "...";
  }

  private static int size(String text) {
    return text.getBytes(UTF_8).length;
  }
}

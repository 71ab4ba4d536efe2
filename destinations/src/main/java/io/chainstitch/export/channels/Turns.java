package io.chainstitch.export.channels;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableList;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.text.SafeText;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

/** The names of a turn, for programs and for people. */
public final class Turns {
  /** From the lowest. */
  static final ImmutableList<String> LEVELS = ImmutableList.of("info", "warning", "critical");

  private static final String TEST = "test";
  private static final int MAX_NAME_CHARS = 200;
  private static final int MAX_MESSAGE_CHARS = 1_000;

  private Turns() {}

  /** The start of an alert that no rule raised, and that every channel lets through. */
  public static Alert test(String level, long nowMs) {
    return Alert.newBuilder()
        .setRule("chainstitch-test")
        .setKind(TEST)
        .setState("started")
        .setLevel(level)
        .setPreviousLevel("ok")
        .setSinceMs(nowMs)
        .setWindowStartMs(nowMs)
        .setWindowEndMs(nowMs)
        .setMessage("This is a test of the channel. Nothing is wrong.")
        .build();
  }

  /** A turn with none of its texts, since a webhook's body may hold them all. */
  static Alert nameless(Alert turn) {
    return test(turn.getLevel(), turn.getWindowEndMs()).toBuilder()
        .setRule("chainstitch-refused")
        .setKind(alertId(turn))
        .setState(turn.getState())
        .setPreviousLevel(turn.getPreviousLevel())
        .clearMessage()
        .build();
  }

  public static boolean isTest(Alert turn) {
    return turn.getKind().equals(TEST);
  }

  public static boolean isEnd(Alert turn) {
    return turn.getState().equals("ended");
  }

  /** The same for all turns of one rule on one subject. */
  public static String alertId(Alert turn) {
    return hash(
        Arrays.asList(
            turn.getRule(),
            turn.getKind(),
            turn.getSrcIp(),
            turn.getDstIp(),
            turn.getService(),
            turn.getOperation()));
  }

  /** The same whenever this turn is sent again. */
  public static String key(String pipeline, Alert turn) {
    return hash(
        Arrays.asList(
            pipeline,
            alertId(turn),
            turn.getState(),
            turn.getLevel(),
            String.valueOf(turn.getWindowEndMs())));
  }

  /** As the calls gave it, so it must be escaped for wherever it goes. */
  public static String subject(Alert turn) {
    switch (turn.getKind()) {
      case "host":
        return turn.getDstIp();
      case "link":
        return turn.getSrcIp() + " -> " + turn.getDstIp();
      case "service":
        return "service " + turn.getService();
      case "operation":
        return turn.getService() + ": " + turn.getOperation();
      default:
        return turn.getKind();
    }
  }

  /** The level of an end is the one that ended. */
  static String level(Alert turn) {
    return isEnd(turn) ? turn.getPreviousLevel() : turn.getLevel();
  }

  /** What happened, such as {@code critical} or {@code ended}. */
  static String event(Alert turn) {
    if (isEnd(turn)) {
      return "ended";
    }
    String level = name(turn.getLevel());
    return turn.getState().equals("started") ? level : "now " + level;
  }

  static String headline(Alert turn) {
    return event(turn) + ": " + name(turn.getRule()) + " on " + name(subject(turn));
  }

  static String message(Alert turn) {
    return oneLine(turn.getMessage(), MAX_MESSAGE_CHARS);
  }

  static String times(Alert turn) {
    String since = "Since " + Instant.ofEpochMilli(turn.getSinceMs());
    if (!isEnd(turn)) {
      return since + ".";
    }
    String reason = turn.hasReason() ? " (" + name(turn.getReason()) + ")" : "";
    return since + ", until " + Instant.ofEpochMilli(turn.getWindowEndMs()) + reason + ".";
  }

  static String name(String text) {
    return oneLine(text, MAX_NAME_CHARS);
  }

  static String hash(List<String> parts) {
    Hasher hasher = Hashing.sha256().newHasher();
    parts.forEach(part -> hasher.putInt(part.length()).putString(part, UTF_8));
    return hasher.hash().toString().substring(0, 24);
  }

  /** A line end in a name could pass for another alert's line, or for a mail's header. */
  private static String oneLine(String text, int maxChars) {
    return SafeText.cut(SafeText.escape(text), maxChars);
  }
}

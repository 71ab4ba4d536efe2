package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decides what becomes of each tag as it is read. It is for one thread. */
public final class TagScreen {
  private static final int REMEMBERED_KEYS = 10_000;

  private enum Wish {
    NONE,
    KEEP,
    DROP
  }

  private final List<NamePattern> kept;
  private final List<NamePattern> dropped;
  private final Map<String, Wish> wishes = new HashMap<>();
  private final Hiding hiding = new Hiding();

  /** A key that is both to be kept and to be dropped is dropped. */
  public TagScreen(List<NamePattern> kept, List<NamePattern> dropped) {
    this.kept = kept;
    this.dropped = dropped;
  }

  /** The tag, with any credential hidden. Null if it is to be left out. */
  Tags.@Nullable Tag pass(Tags.Tag tag) {
    Wish wish = kept.isEmpty() && dropped.isEmpty() ? Wish.NONE : wishFor(tag);
    if (wish != Wish.NONE) {
      return wish == Wish.KEEP ? tag : null;
    }
    boolean isSecret = Credentials.isKeyOf(tag) && !saysNothing(tag);
    byte[] hidden =
        isSecret
            ? Hiding.HIDDEN
            : hiding.hide(tag.value, tag.valueFrom, tag.valueFrom + tag.valueLength);
    return hidden == null
        ? tag
        : new Tags.Tag(tag.key, tag.keyFrom, tag.keyLength, hidden, 0, hidden.length);
  }

  /** For a text that has no key, such as a status. */
  byte[] pass(byte[] text) {
    byte[] hidden = hiding.hide(text, 0, text.length);
    return hidden == null ? text : hidden;
  }

  private Wish wishFor(Tags.Tag tag) {
    if (wishes.size() > REMEMBERED_KEYS) {
      wishes.clear();
    }
    return wishes.computeIfAbsent(
        new String(tag.key, tag.keyFrom, tag.keyLength, UTF_8),
        key -> matches(dropped, key) ? Wish.DROP : matches(kept, key) ? Wish.KEEP : Wish.NONE);
  }

  private static boolean matches(List<NamePattern> patterns, String key) {
    return patterns.stream().anyMatch(pattern -> pattern.matches(key));
  }

  private static boolean saysNothing(Tags.Tag tag) {
    String value = new String(tag.value, tag.valueFrom, tag.valueLength, UTF_8);
    return value.isEmpty() || value.equals("true") || value.equals("false");
  }
}

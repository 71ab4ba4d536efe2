package io.chainstitch.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.bytes.ByteWriter;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Walks over the texts in a value that are not empty, and stands for the dotted path of the one at
 * hand. An event may have a hundred, so the path is kept in one buffer, and made a string only for
 * those who ask.
 */
public final class Leaves {
  /** A path is cut, or long keys nested deep would be gone through again for every leaf. */
  private static final int MAX_PATH_CHARS = 1_000;

  private final BiConsumer<Leaves, String> action;
  private final ByteWriter path = new ByteWriter();
  private int pathChars;

  public Leaves(BiConsumer<Leaves, String> action) {
    this.action = action;
  }

  /** The key may be empty. */
  public void walk(String key, JsonNode value) {
    int outerBytes = path.size();
    int outerChars = pathChars;
    if (pathChars > 0 && pathChars < MAX_PATH_CHARS) {
      path.writeByte('.');
      pathChars++;
    }
    String shown = key.substring(0, Math.min(key.length(), MAX_PATH_CHARS - pathChars));
    path.writeRaw(shown.getBytes(UTF_8));
    pathChars += shown.length();
    if (value.isContainerNode()) {
      walkInside(value);
    } else if (!JsonRecord.textOf(value).isEmpty()) {
      action.accept(this, JsonRecord.textOf(value));
    }
    path.truncate(outerBytes);
    pathChars = outerChars;
  }

  public String path() {
    return new String(path.array(), 0, path.size(), UTF_8);
  }

  /** The length of {@link #path}. */
  public int pathChars() {
    return pathChars;
  }

  /** Writes it in UTF-8. */
  public void writePathTo(ByteWriter out) {
    out.writeRaw(path.array(), 0, path.size());
  }

  private void walkInside(JsonNode container) {
    for (Map.Entry<String, JsonNode> member : container.properties()) {
      walk(member.getKey(), member.getValue());
    }
    for (int i = 0; container.isArray() && i < container.size(); i++) {
      walk(Integer.toString(i), container.get(i));
    }
  }
}

package io.chainstitch.wire.sql;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The statements that a server knows by name. The one that was used longest ago makes room. */
public final class Prepared {
  /** Drivers keep 256 to 512 on a connection. */
  public static final int MAX_STATEMENTS = 1024;

  /** Roughly, with its operation and its entry. */
  private static final int STATEMENT_BYTES = 256;

  private final Map<Long, Statement> byKey = new LinkedHashMap<>(2, 0.75f, true);

  public @Nullable Statement find(long key) {
    return byKey.get(key);
  }

  public Statement keep(long key, Statement statement) {
    if (byKey.put(key, statement) == null && byKey.size() > MAX_STATEMENTS) {
      byKey.remove(byKey.keySet().iterator().next());
    }
    return statement;
  }

  public int heldBytes() {
    return byKey.size() * STATEMENT_BYTES;
  }

  public void forget(long key) {
    byKey.remove(key);
  }
}

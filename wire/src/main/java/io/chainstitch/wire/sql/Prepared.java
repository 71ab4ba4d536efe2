package io.chainstitch.wire.sql;

import io.chainstitch.wire.decode.Bytes;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The statements that a server knows by name. The one that was used longest ago makes room. */
public final class Prepared {
  /** Drivers keep 256 to 512 on a connection. */
  public static final int MAX_STATEMENTS = 1024;

  private final Map<Long, Statement> byKey = new LinkedHashMap<>(2, 0.75f, true);

  /** The key of a name that is not a number: its FNV-1a hash. */
  public static long key(Bytes name) {
    long hash = 0xCBF29CE484222325L;
    for (int at = 0; at < name.size(); at++) {
      hash = (hash ^ name.u8(at)) * 0x100000001B3L;
    }
    return hash;
  }

  public @Nullable Statement find(long key) {
    return byKey.get(key);
  }

  public Statement keep(long key, Statement statement) {
    if (byKey.put(key, statement) == null && byKey.size() > MAX_STATEMENTS) {
      byKey.remove(byKey.keySet().iterator().next());
    }
    return statement;
  }

  public void forget(long key) {
    byKey.remove(key);
  }
}

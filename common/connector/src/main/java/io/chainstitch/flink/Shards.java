package io.chainstitch.flink;

import java.io.Serializable;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.util.MathUtils;

/**
 * Flink keys for shards: exactly one for each key group.
 *
 * <p>Streams are keyed by the shard of a host or an id, not by the host or id itself. State entries
 * and timers then number shards times slices, whatever the traffic, and subtasks get equal shares.
 */
public final class Shards implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int[] keys;

  public Shards(int keyGroups) {
    keys = new int[keyGroups];
    boolean[] found = new boolean[keyGroups];
    int missing = keyGroups;
    for (int key = 0; missing > 0; key++) {
      int group = KeyGroupRangeAssignment.assignToKeyGroup(key, keyGroups);
      if (!found[group]) {
        found[group] = true;
        keys[group] = key;
        missing--;
      }
    }
  }

  /** The key of the shard for this hash, which must be the same in every JVM and release. */
  public int keyOf(int hash) {
    return keys[MathUtils.murmurHash(hash) % keys.length];
  }

  public int keyOfGroup(int keyGroup) {
    return keys[keyGroup];
  }
}

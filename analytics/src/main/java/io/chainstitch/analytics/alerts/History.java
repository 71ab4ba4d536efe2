package io.chainstitch.analytics.alerts;

import org.jspecify.annotations.Nullable;

/**
 * Where daily baselines keep their earlier days. It is apart from the {@link Judge}, which is
 * stored anew for every window, because it is far larger and is needed once in ten minutes.
 */
interface History {
  byte @Nullable [] get(String key);

  /** Null removes the page. */
  void put(String key, byte @Nullable [] page);
}

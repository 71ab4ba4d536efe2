package io.chainstitch.call;

import com.google.common.collect.ImmutableSet;
import java.util.Locale;

/** What tools write where they know no address. Calls do not meet at such a one. */
public final class Placeholders {
  private static final int LONGEST = 7;
  private static final ImmutableSet<String> ALL =
      ImmutableSet.of("-", "?", "(?)", "unknown", "null", "0.0.0.0", "::");

  private Placeholders() {}

  /** Takes a host in the spelling that matching uses. */
  public static boolean contains(String host) {
    return host.length() <= LONGEST && ALL.contains(host.toLowerCase(Locale.ROOT));
  }
}

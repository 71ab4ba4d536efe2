package io.chainstitch.page;

import io.chainstitch.proto.AlertWire.Alert;
import java.util.Comparator;

/** What the turns of one alert have in common, from its start to its end. */
record AlertKey(long sinceMs, String rule, PageSubject subject, String service, String operation)
    implements Comparable<AlertKey> {
  private static final Comparator<AlertKey> NEWEST_FIRST =
      Comparator.comparingLong(AlertKey::sinceMs)
          .reversed()
          .thenComparing(AlertKey::rule)
          .thenComparing(AlertKey::subject)
          .thenComparing(AlertKey::service)
          .thenComparing(AlertKey::operation);

  static AlertKey of(Alert turn) {
    return new AlertKey(
        turn.getSinceMs(),
        turn.getRule(),
        PageSubject.link(turn.getSrcIp(), turn.getDstIp()),
        turn.getService(),
        turn.getOperation());
  }

  @Override
  public int compareTo(AlertKey other) {
    return NEWEST_FIRST.compare(this, other);
  }
}

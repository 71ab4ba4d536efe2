package io.chainstitch.analytics.alerts;

import java.util.Locale;

/** How bad an alert is, mildest first. State stores levels in this order. */
enum Level {
  INFO(0),
  WARNING(1),
  CRITICAL(2);

  final int rank;

  Level(int rank) {
    this.rank = rank;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}

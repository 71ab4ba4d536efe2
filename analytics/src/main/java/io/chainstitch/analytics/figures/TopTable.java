package io.chainstitch.analytics.figures;

import io.chainstitch.proto.FigureWire.TopEntry;
import java.util.Locale;

/** The top tables, and what each is ranked by. */
enum TopTable {
  LINKS_BY_CALLS(1),
  LINKS_BY_TOTAL_MS(2),
  HOSTS_BY_CALLERS(3),
  PEERS_BY_CALLS(4),
  CHAINS_BY_TOTAL_MS(5);

  /** Stored in state. */
  final int code;

  TopTable(int code) {
    this.code = code;
  }

  static TopTable withCode(int code) {
    for (TopTable table : values()) {
      if (table.code == code) {
        return table;
      }
    }
    throw new IllegalArgumentException("no table has the code " + code);
  }

  /** The {@code by} of its messages. */
  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  long score(TopEntry entry) {
    switch (this) {
      case LINKS_BY_CALLS:
      case PEERS_BY_CALLS:
        return entry.getCalls();
      case HOSTS_BY_CALLERS:
        return entry.getCallers();
      default:
        return entry.getTotalMs();
    }
  }
}

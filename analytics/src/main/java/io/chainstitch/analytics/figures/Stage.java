package io.chainstitch.analytics.figures;

/** What a {@link Partial} is a part of. Partials only ever flow to a later stage. */
enum Stage {
  /** The latencies of hosts, links, services and operations in a window. */
  LATENCIES(1),
  /** The same for hosts and links by the callee's port, which only alert rules see. */
  PORTS(9),
  /** The calls and time of links in a top window. */
  LINKS(2),
  /** The callers and peers of hosts in a top window. */
  HOSTS(3),
  /** The candidates for one top table. */
  RANKING(4),
  /** The count and the span of all calls in a window. */
  PULSE(6),
  /** Some chains of a window, for naming suspects. */
  SAMPLE(7),
  /** Finished figures and tallies, on their way to the alert rules. */
  READINGS(5),
  /** The detector's notice that it has sealed all it had, on its way to the alert rules. */
  FLUSH(8);

  /** Stored in state. */
  final int code;

  Stage(int code) {
    this.code = code;
  }

  static Stage withCode(int code) {
    for (Stage stage : values()) {
      if (stage.code == code) {
        return stage;
      }
    }
    throw new IllegalArgumentException("no stage has the code " + code);
  }
}

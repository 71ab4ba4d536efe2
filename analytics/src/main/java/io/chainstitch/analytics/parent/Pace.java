package io.chainstitch.analytics.parent;

/** How much of the unlikely a search looks at. */
enum Pace {
  THOROUGH(Integer.MAX_VALUE, 1e-4, 1e-4),
  HASTY(6, 3e-3, 1e-3),

  /** For a crowded host and a model that knows nothing, to which all sequences look alike. */
  ROUGH(2, 3e-3, 1e-3);

  final int widestBeam;

  /** A node that is so much worse than the best leaves the beam. */
  final double hopeless;

  /** A parent is not weighed again for a child that it is less likely than this to have. */
  final double negligible;

  Pace(int widestBeam, double hopeless, double negligible) {
    this.widestBeam = widestBeam;
    this.hopeless = hopeless;
    this.negligible = negligible;
  }
}

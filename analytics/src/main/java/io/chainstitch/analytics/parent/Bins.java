package io.chainstitch.analytics.parent;

/**
 * Sorts lengths of time into bins: one for each unit near zero, then four to an octave. Skewed
 * clocks make gaps negative, so there are bins below zero too. Both scales reach from -32 ms to 32
 * s.
 */
final class Bins {
  /** For a gap with an end that is known only to the millisecond. */
  static final Bins COARSE = new Bins(0, 1_000, 16, 56);

  static final Bins FINE = new Bins(1, 8, 44, 84);

  static final int SCALES = 2;

  /** Its number among the scales. */
  final int scale;

  final int zero;
  final int count;

  private final double[] perMs;

  private Bins(int scale, int unitUs, int negative, int positive) {
    this.scale = scale;
    zero = negative;
    count = negative + positive;
    perMs = new double[count];
    for (int bin = 0; bin < count; bin++) {
      int outwards = bin < zero ? zero - 1 - bin : bin - zero;
      perMs[bin] = (double) Micros.PER_MS / unitUs / (1 << Math.max(0, outwards / 4 - 1));
    }
  }

  /** The finest scale for the time between two moments. */
  static Bins between(long oneUs, long otherUs) {
    return Micros.isFine(oneUs & otherUs) ? FINE : COARSE;
  }

  int of(long fromUs, long toUs) {
    return of(this == FINE ? (toUs - fromUs) >> 3 : Micros.toMs(toUs) - Micros.toMs(fromUs));
  }

  int of(long units) {
    return units >= 0
        ? Math.min(count - 1, zero + outwards(units))
        : Math.max(0, zero - 1 - outwards(-1 - units));
  }

  /** One over the bin's width. */
  double perMs(int bin) {
    return perMs[bin];
  }

  double middleMs(int bin) {
    double ms = 0.5 / perMs[bin];
    for (int inner = Math.min(bin + 1, zero); inner < Math.max(bin, zero); inner++) {
      ms += 1 / perMs[inner];
    }
    return bin < zero ? -ms : ms;
  }

  private static int outwards(long units) {
    if (units < 8) {
      return (int) units;
    }
    int shift = 61 - Long.numberOfLeadingZeros(units);
    return 4 * shift + (int) (units >> shift);
  }
}

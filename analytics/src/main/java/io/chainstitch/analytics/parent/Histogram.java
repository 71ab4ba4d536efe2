package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;

/**
 * How long something takes in one situation, as a smooth density over {@link Bins}.
 *
 * <p>It may have two rows of bins, for a time that is measured from either of two moments. The rows
 * share one total, so their weights say which moment matters.
 */
final class Histogram {
  /** The broader situation's density counts as this many observations. */
  private static final double BROADER_WEIGHT = 6;

  /** With this many observations the sharp counts weigh as much as the blurred ones. */
  private static final double SHARP_AT = 150;

  /** What a sharp count gives to each neighbouring bin: less in the first few milliseconds. */
  private static final double NARROW = 0.2;

  private static final double NARROW_NEAR_ZERO = 0.1;

  /** How a blurred count falls off from one bin to the next. */
  private static final double WIDE = 0.65;

  private static final double VAGUE_NEGATIVE = 0.5;
  private static final double VAGUE_FALL_BINS = 8;
  private static final double VAGUE_SECOND_ROW = 0.2;

  /** Added to the stored number of rows. */
  private static final int FINE = 16;

  /** Counts are stored in whole units of this. */
  private static final double UNIT = 1.0 / 64;

  private static final double LEAST_STORED = 0.75 * UNIT;

  private static final double[] NONE = {};

  final Bins bins;
  private final int cells;

  /** Most histograms of a step are only read or only added to, so arrays are made when needed. */
  private double[] past = NONE;

  private double[] trial = NONE;
  private double[] counts = NONE;
  private double[] chances = NONE;
  private double[] tails = NONE;
  private boolean smoothed;

  Histogram(Bins bins, int rows) {
    this.bins = bins;
    cells = rows * bins.count;
  }

  /** What is believed before anything is seen: every order of magnitude is about as likely. */
  static Histogram vague(Bins bins, int rows) {
    Histogram vague = new Histogram(bins, rows);
    vague.chances = new double[vague.cells];
    double total = 0;
    for (int cell = 0; cell < vague.chances.length; cell++) {
      int bin = cell % bins.count;
      double chance = bins == Bins.FINE ? vagueFine(bin) : vagueCoarse(bin);
      vague.chances[cell] = chance * (cell < bins.count ? 1 : VAGUE_SECOND_ROW);
      total += vague.chances[cell];
    }
    for (int cell = 0; cell < vague.chances.length; cell++) {
      vague.chances[cell] /= total;
    }
    vague.sumTails();
    vague.smoothed = true;
    return vague;
  }

  private static double vagueCoarse(int bin) {
    int out = bin - Bins.COARSE.zero;
    double fall = 1 + out / VAGUE_FALL_BINS;
    return out < 0 ? VAGUE_NEGATIVE / (out * out) : 1 / (fall * fall);
  }

  /** As dense as the coarse one, so that neither kind of parent is favoured, but for tiny gaps. */
  private static double vagueFine(int bin) {
    double ms = Bins.FINE.middleMs(bin);
    int coarse = Bins.COARSE.of((long) Math.floor(ms));
    double density = vagueCoarse(coarse) * Bins.COARSE.perMs(coarse);
    return (ms > 0 && ms < 1 ? density / Math.sqrt(ms) : density) / Bins.FINE.perMs(bin);
  }

  static Histogram read(ByteReader in) {
    int shape = in.readByte();
    Histogram histogram = new Histogram(shape > FINE ? Bins.FINE : Bins.COARSE, shape % FINE);
    histogram.past = new double[histogram.cells];
    histogram.counts = histogram.past;
    for (int cell = in.readVarInt(); cell > 0; cell = in.readVarInt()) {
      histogram.past[cell - 1] = in.readVarLong() * UNIT;
    }
    return histogram;
  }

  /** Makes the faded past and the trial one, and returns its weight. Only writing may follow. */
  double close(double keep) {
    counts = trial == NONE ? new double[cells] : trial;
    for (int cell = 0; cell < past.length; cell++) {
      counts[cell] += past[cell] * keep;
    }
    return total();
  }

  void write(ByteWriter out) {
    out.writeByte(cells / bins.count + (bins == Bins.FINE ? FINE : 0));
    for (int cell = 0; cell < cells; cell++) {
      if (counts[cell] >= LEAST_STORED) {
        out.writeVarLong(cell + 1L).writeVarLong((long) (counts[cell] / UNIT + 0.25));
      }
    }
    out.writeVarLong(0);
  }

  /** The chance of a gap in this bin, for each millisecond. */
  double density(int row, int bin) {
    return chances[row * bins.count + bin] * bins.perMs(bin);
  }

  /** The chance of a gap in this bin or a later one, in its row. */
  double tail(int row, int bin) {
    if (tails == NONE) {
      sumTails();
    }
    return tails[row * bins.count + bin];
  }

  void observe(int row, int bin, double weight) {
    if (trial == NONE) {
      trial = new double[cells];
    }
    trial[row * bins.count + bin] += weight;
  }

  /** Believes the past and the trial, and starts another trial. */
  void reestimate() {
    counts = trial == NONE ? past : trial;
    for (int cell = 0; trial != NONE && cell < past.length; cell++) {
      counts[cell] += past[cell];
    }
    trial = NONE;
    smoothed = false;
  }

  boolean isSmoothed() {
    return smoothed;
  }

  /** Few counts are blurred widely and lean on the broader situation; many stand by themselves. */
  void smooth(Histogram broader) {
    tails = NONE;
    smoothed = true;
    if (counts == NONE) {
      chances = broader.chances;
      return;
    }
    chances = new double[cells];
    double total = total();
    double sharp = total / (total + SHARP_AT);
    for (int first = 0; first < counts.length; first += bins.count) {
      int last = first + bins.count - 1;
      double spill = (1 - sharp) * (1 - WIDE) / (1 + WIDE);
      double carried = 0;
      for (int cell = first; cell <= last; cell++) {
        carried = carried * WIDE + counts[cell];
        chances[cell] = spill * carried + BROADER_WEIGHT * broader.chances[cell];
      }
      carried = 0;
      for (int cell = last; cell >= first; cell--) {
        carried *= WIDE;
        chances[cell] += spill * carried + sharp * counts[cell];
        carried += counts[cell];
      }
      for (int cell = first; cell < last; cell++) {
        double flow =
            sharp
                * (bins == Bins.COARSE && cell - first < bins.zero + 4 ? NARROW_NEAR_ZERO : NARROW)
                * (counts[cell] - counts[cell + 1]);
        chances[cell] -= flow;
        chances[cell + 1] += flow;
      }
    }
    double scale = 1 / (total + BROADER_WEIGHT);
    for (int cell = 0; cell < cells; cell++) {
      chances[cell] *= scale;
    }
  }

  private double total() {
    double total = 0;
    for (double count : counts) {
      total += count;
    }
    return total;
  }

  private void sumTails() {
    tails = new double[cells];
    for (int first = 0; first < chances.length; first += bins.count) {
      double tail = 0;
      for (int cell = first + bins.count - 1; cell >= first; cell--) {
        tail += chances[cell];
        tails[cell] = tail;
      }
    }
  }
}

package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The histograms of one kind of time at a host. A situation is named by three keys, from the
 * broadest to the narrowest, and each level leans on the one before it.
 */
final class Timings {
  private static final int MOST_STORED = 128;
  private static final int MOST_HELD = 2 * MOST_STORED;
  private static final Histogram[] VAGUE = {
    Histogram.vague(Bins.COARSE, 1),
    Histogram.vague(Bins.COARSE, 2),
    Histogram.vague(Bins.FINE, 1),
    Histogram.vague(Bins.FINE, 2)
  };

  private final int rows;
  private final KeyIndex index = new KeyIndex();
  private final List<Histogram> histograms = new ArrayList<>();

  Timings(int rows) {
    this.rows = rows;
  }

  Histogram of(Bins bins, long broad, long middle, long narrow) {
    Histogram known = find(bins, narrow);
    if (known != null && known.isSmoothed()) {
      return known;
    }
    Histogram broader = leaning(find(bins, middle), of(bins, broad));
    return leaning(known, broader);
  }

  Histogram of(Bins bins, long broad) {
    return leaning(find(bins, broad), VAGUE[(bins == Bins.FINE ? 2 : 0) + rows - 1]);
  }

  void observe(Bins bins, long broad, long middle, long narrow, int row, int bin, double weight) {
    observe(bins, broad, row, bin, weight);
    observe(bins, middle, row, bin, weight);
    observe(bins, narrow, row, bin, weight);
  }

  void reestimate() {
    histograms.forEach(Histogram::reestimate);
  }

  void read(ByteReader in) {
    for (int left = in.readVarInt(); left > 0; left--) {
      index.add(in.readSignedVarLong());
      histograms.add(Histogram.read(in));
    }
  }

  void write(ByteWriter out, double keep) {
    double[] weights = new double[histograms.size()];
    for (int number = 0; number < weights.length; number++) {
      weights[number] = histograms.get(number).close(keep);
    }
    int[] kept = Heaviest.of(weights, MOST_STORED);
    out.writeVarLong(kept.length);
    for (int number : kept) {
      out.writeSignedVarLong(index.keyAt(number));
      histograms.get(number).write(out);
    }
  }

  private void observe(Bins bins, long key, int row, int bin, double weight) {
    Histogram histogram = find(bins, key);
    if (histogram == null) {
      if (histograms.size() == MOST_HELD) {
        return;
      }
      histogram = new Histogram(bins, rows);
      index.add(keyOf(bins, key));
      histograms.add(histogram);
    }
    histogram.observe(row, bin, weight);
  }

  private @Nullable Histogram find(Bins bins, long key) {
    int number = index.find(keyOf(bins, key));
    return number == KeyIndex.ABSENT ? null : histograms.get(number);
  }

  private static long keyOf(Bins bins, long key) {
    return bins == Bins.FINE ? ~key : key;
  }

  private static Histogram leaning(@Nullable Histogram histogram, Histogram broader) {
    if (histogram == null) {
      return broader;
    }
    if (!histogram.isSmoothed()) {
      histogram.smooth(broader);
    }
    return histogram;
  }
}

package io.chainstitch.page;

import com.google.common.math.LongMath;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * The figures and the sums of final chains over the latest span of time, packed into bytes.
 *
 * <p>The span is a number of steps in which something happened, by the calls' own times. So it does
 * not empty when the source stops, and one call with a wrong clock does not push the others out.
 */
final class History {
  static final long STEP_MS = 10_000;
  static final int STEPS = 180;

  /** Previews are counted by the default of --window until a figure has come. */
  private static final long USUAL_WINDOW_MS = 7_000;

  private static final long MOST_BYTES = 15_000_000;

  /** The first number of a row. */
  private static final int CHAIN = 0;

  private static final int SUMS = 1;
  private static final int WINDOW = 2;
  private static final int TOP_TABLE = 3;

  /** Its ordinal counts the steps that were begun before it. */
  private record Step(long ordinal, ByteWriter rows) {}

  private final NavigableMap<Long, Step> steps = new TreeMap<>();
  private final HopSums hops = new HopSums(this::addSums);
  private long startMs = Long.MIN_VALUE;
  private long windowMs = USUAL_WINDOW_MS;
  private long windowsEndMs = Long.MIN_VALUE;
  private long begun;
  private long bytes;

  static long stepOf(long timeMs) {
    return timeMs - Math.floorMod(timeMs, STEP_MS);
  }

  /** What is earlier has been forgotten. */
  long startMs() {
    return startMs;
  }

  long windowMs() {
    return windowMs;
  }

  /** The end of the latest window of a host, a service or a link. */
  long windowsEndMs() {
    return windowsEndMs;
  }

  /** The length by which hops are added up, so that each sum lies in one window. */
  long grainMs() {
    if (windowsEndMs == Long.MIN_VALUE) {
      return 1_000;
    }
    return windowMs <= STEP_MS ? windowMs : LongMath.gcd(windowMs, STEP_MS);
  }

  void add(Chain chain) {
    hops.add(chain, grainMs());
    if (chain.getPart() == 0) {
      long second = Math.floorMod(chain.getStartAtMs(), STEP_MS) / 1_000;
      append(
          chain.getStartAtMs(),
          CHAIN,
          out -> out.writeVarLong(second).writeVarLong(ChainTimes.pack(chain)));
    }
  }

  void add(Figure figure) {
    PageSubject subject = PageSubject.of(figure);
    long fromMs = figure.getWindowStartMs();
    long toMs = figure.getWindowEndMs();
    if (subject != null) {
      windowMs = Math.max(1, toMs - fromMs);
      windowsEndMs = Math.max(windowsEndMs, toMs);
      append(
          toMs - 1,
          WINDOW,
          out -> {
            subject.write(out);
            Totals.of(figure).write(out.writeSignedVarLong(fromMs).writeVarLong(windowMs));
          });
    } else if (figure.getKind().equals("top")) {
      append(toMs - 1, TOP_TABLE, out -> out.writeBytes(figure.toByteArray()));
    }
  }

  /** Gives all figures, and what the chains add up to before a time at which a grain starts. */
  void copyTo(Tallies tallies, long beforeMs) {
    HopSums.Sink sums =
        (visit, timeMs, ofHops) -> {
          if (timeMs >= startMs && timeMs < beforeMs) {
            tallies.add(visit, timeMs, ofHops);
          }
        };
    hops.copyTo(sums);
    steps.forEach(
        (stepMs, step) -> {
          ByteReader in = new ByteReader(step.rows().array(), 0, step.rows().size());
          while (in.hasMore()) {
            switch (in.readVarInt()) {
              case CHAIN -> {
                long timeMs = stepMs + 1_000 * in.readVarLong();
                long packed = in.readVarLong();
                if (timeMs < beforeMs) {
                  tallies.chainTimes.add(timeMs, packed);
                }
              }
              case SUMS -> sums.add(Visit.read(in), stepMs + in.readVarLong(), Sums.read(in));
              case WINDOW -> {
                PageSubject subject = PageSubject.read(in);
                long fromMs = in.readSignedVarLong();
                tallies.windows.add(subject, fromMs, fromMs + in.readVarLong(), Totals.read(in));
              }
              default -> tallies.topTables.add(in.readMessage(Figure.parser()));
            }
          }
        });
  }

  private void addSums(Visit visit, long timeMs, Sums sums) {
    append(
        timeMs,
        SUMS,
        out -> {
          visit.write(out);
          sums.write(out.writeVarLong(Math.floorMod(timeMs, STEP_MS)));
        });
  }

  private void append(long timeMs, int kind, Consumer<ByteWriter> row) {
    if (timeMs < startMs) {
      return;
    }
    long stepMs = stepOf(timeMs);
    Step step = steps.get(stepMs);
    if (step == null) {
      step = new Step(begun++, new ByteWriter());
      steps.put(stepMs, step);
      // A step from a clock that is far ahead would never become the oldest.
      if (steps.lastKey() > Math.max(stepMs, System.currentTimeMillis()) + STEPS * STEP_MS
          && steps.lastEntry().getValue().ordinal() < begun - STEPS) {
        bytes -= steps.pollLastEntry().getValue().rows().size();
      }
    }
    int before = step.rows().size();
    row.accept(step.rows().writeVarLong(kind));
    bytes += step.rows().size() - before;
    while (steps.size() > STEPS || bytes > MOST_BYTES) {
      startMs = steps.firstKey() + STEP_MS;
      bytes -= steps.pollFirstEntry().getValue().rows().size();
    }
  }
}

package io.chainstitch.cli.output;

import io.chainstitch.cli.StandardStreams;
import io.chainstitch.process.Cleanup;
import java.util.Locale;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** One line on standard error that says what is going on. It shows only on a terminal. */
public final class ProgressLine implements AutoCloseable {
  private static final String ERASE_LINE = "\r\033[K";
  private static final long REDRAW_MS = 250;
  private static boolean drawn;

  private final long startNanos = System.nanoTime();
  private final Timer timer = new Timer("progress", true);
  private final Cleanup erasure = Cleanup.of(this::stop);
  private Supplier<String> status = () -> "";

  public ProgressLine() {
    if (StandardStreams.errIsTerminal()) {
      TimerTask redraw =
          new TimerTask() {
            @Override
            public void run() {
              draw();
            }
          };
      timer.schedule(redraw, 2 * REDRAW_MS, REDRAW_MS);
    }
  }

  /** Writes a line to standard error without running into the progress line. */
  public static synchronized void println(String line) {
    erase();
    System.err.println(line);
  }

  public void show(String step) {
    set(() -> step);
  }

  /** The count is read from another thread. */
  public void show(String step, LongSupplier calls) {
    set(() -> String.format(Locale.ROOT, "%s: %,d calls", step, calls.getAsLong()));
  }

  /** Clears the line until the next step, as it must be before data goes to the same terminal. */
  public void hide() {
    set(() -> "");
  }

  @Override
  public void close() {
    erasure.close();
  }

  private void stop() {
    timer.cancel();
    hide();
  }

  private void set(Supplier<String> next) {
    synchronized (ProgressLine.class) {
      status = next;
      erase();
    }
  }

  private void draw() {
    synchronized (ProgressLine.class) {
      String text = status.get();
      if (!text.isEmpty()) {
        long seconds = (System.nanoTime() - startNanos) / 1_000_000_000;
        System.err.print(ERASE_LINE + "[" + seconds + " s] " + text);
        drawn = true;
      }
    }
  }

  private static void erase() {
    if (drawn) {
      System.err.print(ERASE_LINE);
      drawn = false;
    }
  }
}

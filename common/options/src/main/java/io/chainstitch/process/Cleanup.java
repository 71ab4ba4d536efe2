package io.chainstitch.process;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Something to undo exactly once: when this is closed, or else when the process is told to end.
 * What was registered last is undone first, which separate shutdown hooks would not promise.
 */
public final class Cleanup implements AutoCloseable {
  private static final Deque<Cleanup> PENDING = new ArrayDeque<>();
  private static volatile boolean exiting;

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(Cleanup::undoAll, "cleanup"));
  }

  private final AutoCloseable undo;
  private boolean done;

  private Cleanup(AutoCloseable undo) {
    this.undo = undo;
  }

  public static Cleanup of(AutoCloseable undo) {
    Cleanup cleanup = new Cleanup(undo);
    synchronized (PENDING) {
      if (!exiting) {
        PENDING.push(cleanup);
        return cleanup;
      }
    }
    cleanup.close();
    throw new CommandFailure("interrupted");
  }

  /** Whether the process is ending, so that failures are only the echo of that. */
  public static boolean isExiting() {
    return exiting;
  }

  @Override
  public synchronized void close() {
    if (done) {
      return;
    }
    done = true;
    try {
      undo.close();
    } catch (Exception e) {
      System.err.println("chainstitch: could not clean up: " + e);
    }
    synchronized (PENDING) {
      PENDING.remove(this);
    }
  }

  private static void undoAll() {
    Cleanup[] pending;
    synchronized (PENDING) {
      exiting = true;
      pending = PENDING.toArray(new Cleanup[0]);
    }
    for (Cleanup cleanup : pending) {
      cleanup.close();
    }
  }
}

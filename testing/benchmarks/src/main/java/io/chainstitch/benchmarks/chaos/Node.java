package io.chainstitch.benchmarks.chaos;

import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.ReentrantLock;

/** One process of the cluster, through its restarts. It signals only what it has started. */
final class Node {
  private final String name;
  private final Callable<ProcessHandle> starter;
  private final ReentrantLock inFault = new ReentrantLock();
  private volatile ProcessHandle process;
  private volatile boolean closed;

  Node(String name, ProcessHandle running, Callable<ProcessHandle> starter) {
    this.name = name;
    this.process = running;
    this.starter = starter;
  }

  String name() {
    return name;
  }

  /** {@code kill -9}, and a new start after a while. */
  void killFor(long ms) throws Exception {
    inFault.lockInterruptibly();
    try {
      kill();
      Thread.sleep(ms);
      restart();
    } finally {
      inFault.unlock();
    }
  }

  void pauseFor(long ms) throws IOException, InterruptedException {
    inFault.lockInterruptibly();
    try {
      signal("STOP");
      Thread.sleep(ms);
      signal("CONT");
    } finally {
      inFault.unlock();
    }
  }

  /** Flink's processes end themselves in some troubles, and count on being started again. */
  boolean reviveIfEnded() throws Exception {
    if (!inFault.tryLock()) {
      return false;
    }
    try {
      boolean ended = !closed && !process.isAlive();
      if (ended) {
        restart();
      }
      return ended;
    } finally {
      inFault.unlock();
    }
  }

  synchronized void close() {
    closed = true;
    kill();
  }

  private synchronized void restart() throws Exception {
    if (!closed) {
      process = starter.call();
    }
  }

  private void kill() {
    process.destroyForcibly();
    process.onExit().join();
  }

  /** A handle knows its process's start time, so a pid that was reused is not alive. */
  private void signal(String signal) throws IOException, InterruptedException {
    if (process.isAlive()) {
      Process kill =
          new ProcessBuilder("bash", "-c", "kill -" + signal + " " + process.pid()).start();
      if (kill.waitFor() != 0 && process.isAlive()) {
        throw new CommandFailure("cannot send SIG" + signal + " to " + name);
      }
    }
  }
}

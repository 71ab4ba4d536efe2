package io.chainstitch.export.delivery;

/** Time and waiting, so that a test can pass an hour at once. */
public interface Clock {
  Clock SYSTEM =
      new Clock() {
        @Override
        public long nowMs() {
          return System.currentTimeMillis();
        }

        @Override
        public void sleep(long ms) throws InterruptedException {
          Thread.sleep(ms);
        }
      };

  long nowMs();

  void sleep(long ms) throws InterruptedException;
}

package io.chainstitch.kubernetes;

/** Something that is true of an address for a time. */
abstract class Fact {
  final String address;
  final long fromMs;
  long untilMs = Long.MAX_VALUE;

  Fact(String address, long fromMs) {
    this.address = address;
    this.fromMs = fromMs;
  }

  final boolean isCurrent() {
    return untilMs == Long.MAX_VALUE;
  }

  /** 0 if it was true then. */
  final long distanceMs(long atMs) {
    return atMs < fromMs ? fromMs - atMs : atMs > untilMs ? atMs - untilMs : 0;
  }
}

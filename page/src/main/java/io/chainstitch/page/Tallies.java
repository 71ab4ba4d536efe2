package io.chainstitch.page;

import java.io.IOException;

/** The parts of a page that count every call. */
final class Tallies implements AutoCloseable {
  final ChainTimes chainTimes = new ChainTimes();
  final Windows windows = new Windows();
  final TopTables topTables = new TopTables();
  final HopSums hops = new HopSums(this::add);

  private final OperationTotals operations = new OperationTotals();

  void add(Visit visit, long timeMs, Sums sums) {
    windows.addHops(visit, timeMs, sums);
    operations.add(visit.task(), timeMs, sums);
  }

  void writeTo(PageData data) throws IOException {
    hops.flush();
    windows.writeTo(data);
    chainTimes.writeTo(data);
    operations.writeTo(data, windows.stepMs());
    topTables.writeTo(data);
  }

  @Override
  public void close() {
    windows.close();
    operations.close();
  }
}

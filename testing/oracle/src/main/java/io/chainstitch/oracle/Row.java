package io.chainstitch.oracle;

/** A call as tests write one: {@code call("b").from(2).to(3).between(1100, 1300)}. */
public record Row(String id, String src, String dst, long start, long latency, long end) {
  public static final String CSV_HEADER = "id,src_ip,dst_ip,start_at_ms,latency_msec,end_at_ms";

  public static Row call(String id) {
    return new Row(id, address(1), address(2), 0, 0, 0);
  }

  /** Reads what {@link #toCsv()} wrote. */
  public static Row fromCsv(String line) {
    String[] cells = line.split(",", -1);
    return new Row(
        cells[0],
        cells[1],
        cells[2],
        Long.parseLong(cells[3]),
        Long.parseLong(cells[4]),
        Long.parseLong(cells[5]));
  }

  public Row from(int host) {
    return from(address(host));
  }

  public Row from(String address) {
    return new Row(id, address, dst, start, latency, end);
  }

  public Row to(int host) {
    return to(address(host));
  }

  public Row to(String address) {
    return new Row(id, src, address, start, latency, end);
  }

  public Row between(long startMs, long endMs) {
    return new Row(id, src, dst, startMs, endMs - startMs, endMs);
  }

  public Row shiftedBy(long ms) {
    return new Row(id, src, dst, start + ms, latency, end + ms);
  }

  /** A line under {@link #CSV_HEADER}, for ids and addresses that need no quotes. */
  public String toCsv() {
    return id + "," + src + "," + dst + "," + start + "," + latency + "," + end;
  }

  private static String address(int host) {
    return "10.0." + host / 256 + "." + host % 256;
  }
}

package io.chainstitch.oracle;

import io.chainstitch.oracle.Sflow.Flow;
import io.chainstitch.oracle.Sflow.Form;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Random sFlow for {@link #NETWORK}, and its top tables, worked out from the addresses' text. */
public final class TrafficOracle {
  public static final String NETWORK =
      """
      uplinks:
        - {name: east, agent: 192.0.2.1, interface: 3, pool: [10.0.0.0/24, "2001:db8:1::/64"]}
        - {name: west, agent: "2001:db8::2", pool: [10.0.0.0/24]}
      tenants:
        - {name: acme, addresses: [10.0.0.0/28]}
        - {name: globex, addresses: ["2001:db8:1::/64"], vnis: [5001]}
      """;

  private static final long WINDOW_MS = 120_000;
  private static final int TOP = 10;

  private final Random random;

  /**
   * For each table, the sum of each entry. An entry's key sorts it among ties, and then spells it.
   */
  private final Map<String, Map<String, Long>> tables = new TreeMap<>();

  public TrafficOracle(long seed) {
    random = new Random(seed);
  }

  /** A datagram that arrives at this time, with samples of every form and a counter sample. */
  public byte[] datagram(long timeMs) {
    String agent = List.of("192.0.2.1", "2001:db8::2", "192.0.2.9").get(random.nextInt(3));
    List<byte[]> samples = new ArrayList<>(List.of(Sflow.tagged(2, Sflow.ints(1, 3, 0))));
    for (int left = 1 + random.nextInt(8); left > 0; left--) {
      boolean isV6 = random.nextInt(4) == 0;
      Flow flow =
          new Flow(
              address(isV6),
              address(isV6),
              80 + random.nextInt(3),
              65_533 + random.nextInt(3),
              List.of(Sflow.NO_VNI, Sflow.NO_VNI, 5_001, 7).get(random.nextInt(4)),
              500 * (1 + random.nextInt(3)),
              1 << 22,
              2 + random.nextInt(3),
              2 + random.nextInt(3));
      samples.add(
          Sflow.sample(
              flow,
              List.of(Form.values()).get(random.nextInt(Form.values().length)),
              random.nextBoolean()));
      if (agent.equals("192.0.2.1")
          ? flow.input() == 3 || flow.output() == 3
          : agent.contains(":") && !isV6) {
        count(agent.contains(":") ? "west" : "east", timeMs / WINDOW_MS * WINDOW_MS, flow);
      }
    }
    return Sflow.datagram(agent, 1, samples);
  }

  /** The tables of all datagrams so far, as lines of JSON in no set order. */
  public List<String> tables() {
    List<String> lines = new ArrayList<>();
    tables.forEach(
        (head, sums) ->
            lines.add(
                sums.entrySet().stream()
                    .sorted(Comparator.comparingLong(entry -> -entry.getValue()))
                    .limit(TOP)
                    .map(entry -> entry.getKey().replaceFirst(".*\\|", "") + entry.getValue() + "}")
                    .collect(Collectors.joining(",", head, "]}"))));
    return lines;
  }

  private String address(boolean isV6) {
    String prefix =
        random.nextBoolean()
            ? (isV6 ? "2001:db8:1::" : "10.0.0.")
            : (isV6 ? "2001:db8:2::" : "10.0.1.");
    return prefix + (1 + random.nextInt(40));
  }

  private void count(String uplink, long startMs, Flow flow) {
    boolean leaves = isInside(flow.src());
    if (leaves == isInside(flow.dst())) {
      return;
    }
    String inside = leaves ? flow.src() : flow.dst();
    int port = leaves ? flow.srcPort() : flow.dstPort();
    int last = Integer.parseInt(inside.replaceFirst(".*[.:]", ""));
    String order = "%c%02d".formatted(inside.charAt(0), last);
    String tenant =
        flow.vni() == 5_001 || inside.contains(":") ? "globex" : last < 16 ? "acme" : "unknown";
    long bytes = (long) flow.frameBytes() * flow.rate();
    add(
        uplink,
        startMs,
        "addresses_by_bytes",
        "%s|{\"address\":\"%s\",\"bytes\":".formatted(order, inside),
        bytes);
    add(
        uplink,
        startMs,
        "endpoints_by_samples",
        "%s%05d|{\"address\":\"%s\",\"port\":%d,\"samples\":".formatted(order, port, inside, port),
        1);
    add(
        uplink,
        startMs,
        "tenants_by_bytes",
        "|{\"tenant\":\"%s\",\"bytes\":".formatted(tenant),
        bytes);
  }

  private void add(String uplink, long startMs, String by, String entry, long amount) {
    String head =
        "{\"kind\":\"top\",\"uplink\":\"%s\",\"window_start_ms\":%d,\"window_end_ms\":%d,\"by\":\"%s\",\"entries\":["
            .formatted(uplink, startMs, startMs + WINDOW_MS, by);
    tables.computeIfAbsent(head, unused -> new TreeMap<>()).merge(entry, amount, Long::sum);
  }

  private static boolean isInside(String address) {
    return address.startsWith("10.0.0.") || address.startsWith("2001:db8:1:");
  }
}

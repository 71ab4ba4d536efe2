package io.chainstitch.traffic.tables;

import io.chainstitch.call.Ip;
import io.chainstitch.call.Subnets;
import io.chainstitch.options.YamlText;
import io.chainstitch.options.YamlValue;
import io.chainstitch.text.SafeText;
import io.chainstitch.traffic.sflow.Sample;
import io.chainstitch.traffic.sflow.SampledPacket;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The uplinks and tenants of a network file. */
public final class Network implements Serializable {
  static final long MAX_VNI = (1 << 24) - 1;

  private static final long serialVersionUID = 1L;
  private static final long MAX_IF_INDEX = (1L << 32) - 1;

  /** One interface of an agent, or all. Several may have one name, as the links of a bundle do. */
  static final class Uplink implements Serializable {
    private static final long serialVersionUID = 1L;

    final String name;
    final @Nullable Long ifIndex;
    final Subnets<Boolean> pool = new Subnets<>();

    Uplink(String name, @Nullable Long ifIndex) {
      this.name = name;
      this.ifIndex = ifIndex;
    }

    /** Null if the sample did not cross this uplink. */
    @Nullable Ip insideAddress(Sample sample, SampledPacket packet) {
      if (ifIndex != null && !sample.passed(ifIndex)) {
        return null;
      }
      boolean leaves = pool.get(packet.src) != null;
      boolean enters = pool.get(packet.dst) != null;
      return leaves == enters ? null : leaves ? packet.src : packet.dst;
    }
  }

  private final HashMap<Ip, List<Uplink>> uplinksByAgent = new HashMap<>();
  private final HashMap<Integer, String> tenantsByVni = new HashMap<>();
  private final Subnets<String> tenantsByAddress = new Subnets<>();

  private Network() {}

  public static Network read(Path file) {
    YamlValue root = YamlText.read(file, "a network file");
    Map<String, YamlValue> lists = root.fields("key", Arrays.asList("uplinks", "tenants"));
    Network network = new Network();
    listed(lists, "uplinks", "an uplink").forEach(network::addUplink);
    listed(lists, "tenants", "a tenant").forEach(network::addTenant);
    if (network.uplinksByAgent.isEmpty()) {
      throw root.error(
          "it has no uplinks; add one like {name: east, agent: 192.0.2.1, pool: [10.0.0.0/24]}");
    }
    return network;
  }

  List<Uplink> uplinksOf(@Nullable Ip agent) {
    return uplinksByAgent.getOrDefault(agent, Collections.emptyList());
  }

  @Nullable String tenantOf(int vni) {
    return tenantsByVni.get(vni);
  }

  @Nullable String tenantOf(Ip address) {
    return tenantsByAddress.get(address);
  }

  private void addUplink(YamlValue entry) {
    Map<String, YamlValue> fields =
        entry.fields("key", Arrays.asList("name", "agent", "interface", "pool"));
    YamlValue ifIndex = fields.get("interface");
    Uplink uplink =
        new Uplink(
            needed(entry, fields, "name").text(),
            ifIndex == null ? null : number(ifIndex, MAX_IF_INDEX));
    YamlValue agent = needed(entry, fields, "agent");
    Ip address = Ip.parse(agent.text());
    if (address == null) {
      throw agent.error("agent must be the IP address that the switch gives in its datagrams");
    }
    List<YamlValue> pool = listed(fields, "pool", "pool");
    if (pool.isEmpty()) {
      throw entry.error("pool is missing; list the inside addresses, like [10.0.0.0/24]");
    }
    pool.forEach(range -> range.parse(text -> uplink.pool.put(text, true) == null));
    uplinksByAgent.computeIfAbsent(address, unused -> new ArrayList<>()).add(uplink);
  }

  private void addTenant(YamlValue entry) {
    Map<String, YamlValue> fields = entry.fields("key", Arrays.asList("name", "addresses", "vnis"));
    String name = needed(entry, fields, "name").text();
    for (YamlValue range : listed(fields, "addresses", "addresses")) {
      range.parse(text -> checkSoleOwner(name, tenantsByAddress.put(text, name), range));
    }
    for (YamlValue vni : listed(fields, "vnis", "vnis")) {
      checkSoleOwner(name, tenantsByVni.put((int) number(vni, MAX_VNI), name), vni);
    }
  }

  private static String checkSoleOwner(String name, @Nullable String former, YamlValue what) {
    if (former != null && !former.equals(name)) {
      throw what.error(what.text() + " already belongs to " + SafeText.quote(former));
    }
    return name;
  }

  private static long number(YamlValue value, long max) {
    String text = value.text();
    if (!text.matches("\\d{1,10}") || Long.parseLong(text) > max) {
      throw value.error(SafeText.quote(text) + " is not a whole number from 0 to " + max);
    }
    return Long.parseLong(text);
  }

  private static YamlValue needed(YamlValue entry, Map<String, YamlValue> fields, String key) {
    YamlValue value = fields.get(key);
    if (value == null) {
      throw entry.error(key + " is missing");
    }
    return value;
  }

  /** One value will do for a list. */
  private static List<YamlValue> listed(Map<String, YamlValue> fields, String key, String each) {
    YamlValue value = fields.get(key);
    if (value == null || value.isEmpty()) {
      return Collections.emptyList();
    }
    return value.isList() ? value.elements(each) : Collections.singletonList(value);
  }
}

package io.chainstitch.formats;

import com.google.common.collect.ImmutableList;
import io.chainstitch.call.Addresses;
import io.chainstitch.call.Call;
import io.chainstitch.call.CallValidator;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.call.Placeholders;
import io.chainstitch.call.Services;
import io.chainstitch.call.Subnets;
import io.chainstitch.options.YamlText;
import io.chainstitch.options.YamlValue;
import io.chainstitch.text.SafeText;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The user's services by address. One that is reached at a virtual address is a single host. */
public final class Inventory implements Serializable {
  public static final Inventory NONE = new Inventory();

  private static final long serialVersionUID = 1L;

  private final HashSet<String> names = new HashSet<>();
  private final HashSet<String> singleHosts = new HashSet<>();
  private final HashMap<String, String> byAddress = new HashMap<>();

  /** The host of a machine or a virtual address that is listed with a port. */
  private final HashMap<String, String> hostsByPorts = new HashMap<>();

  private final Subnets<String> byNetwork = new Subnets<>();

  private boolean hasPorts;

  private Inventory() {}

  public static Inventory load(Path file) {
    YamlValue root = YamlText.read(file, "the inventory");
    YamlValue services = root.fields("key", ImmutableList.of("services")).get("services");
    if (services == null) {
      throw root.error("services is missing");
    }
    Inventory inventory = new Inventory();
    services.elements("a service").forEach(inventory::add);
    return inventory;
  }

  public boolean isEmpty() {
    return names.isEmpty();
  }

  /** The call with its services and hosts. A service that the record gave stays. */
  public Call apply(Call call) {
    if (isEmpty()) {
      return call;
    }
    Details given = call.details();
    Place src = placeOf(call.srcIp(), Addresses.portOf(call.srcIp()));
    Place dst = placeOf(call.dstIp(), given.dstPort());
    if (src.isUnknown() && dst.isUnknown()) {
      return call;
    }
    DetailsBuilder details = given.toBuilder();
    if (!src.isUnknown()) {
      details.srcService(given.srcService().isEmpty() ? src.service : given.srcService());
      details.srcHost(src.host);
    }
    if (!dst.isUnknown()) {
      boolean yields = dst.service != null && given.yieldsDstService();
      details.dstService(yields ? dst.service : given.dstService());
      details.dstHost(dst.host);
    }
    return call.withDetails(details.build());
  }

  /**
   * The narrowest entry wins. A host that spans call by a service's name is that service. A port
   * names a service, but the calls that a machine sends have none, so the machine is one host.
   */
  private Place placeOf(String address, int port) {
    String machine = Addresses.canonical(Addresses.withoutPort(address));
    String service = byAddress.getOrDefault(machine, names.contains(machine) ? machine : null);
    service = service != null || Placeholders.contains(machine) ? service : byNetwork.get(machine);
    String host = service != null && singleHosts.contains(service) ? service : null;
    if (!hasPorts) {
      return new Place(service, host);
    }
    String atPort = Services.atPort(machine, port);
    return new Place(
        byAddress.getOrDefault(atPort, service),
        hostsByPorts.getOrDefault(atPort, hostsByPorts.getOrDefault(machine, host)));
  }

  private void add(YamlValue entry) {
    Map<String, YamlValue> keys =
        entry.fields("key", ImmutableList.of("name", "addresses", "reached_at"));
    YamlValue given = keys.get("name");
    if (given == null || keys.size() == 1) {
      throw entry.error("a service needs a name, and addresses or reached_at");
    }
    String name = given.text();
    if (name.getBytes(StandardCharsets.UTF_8).length > CallValidator.MAX_TEXT_BYTES) {
      throw given.error("a name is at most " + CallValidator.MAX_TEXT_BYTES + " bytes long");
    }
    if (Placeholders.contains(name)) {
      throw given.error(SafeText.quote(name) + " stands for no host; choose another name");
    }
    if (!names.add(name)) {
      throw given.error("there are two services " + SafeText.quote(name));
    }
    List<YamlValue> reachedAt = listed(keys.get("reached_at"));
    if (!reachedAt.isEmpty()) {
      singleHosts.add(name);
    }
    listed(keys.get("addresses")).forEach(address -> add(name, address, false));
    reachedAt.forEach(address -> add(name, address, true));
  }

  private void add(String name, YamlValue value, boolean isVirtual) {
    String text = value.text();
    String machine = Addresses.canonical(Addresses.withoutPort(text));
    int port = Addresses.portOf(text);
    String host = Services.atPort(machine, port);
    if (port != 0 && machine.indexOf('/') < 0) {
      hasPorts = true;
      String other =
          singleHosts.contains(name) ? hostsByPorts.put(isVirtual ? host : machine, name) : null;
      if (other != null && !other.equals(name) && !isVirtual) {
        throw value.error(
            (SafeText.quote(machine) + " is one host, so it cannot be both " + other + " and ")
                + (name + ", which have reached_at"));
      }
    } else if (!Addresses.withoutPort(text).equals(text)) {
      throw value.error(SafeText.quote(text) + " is neither an address nor ADDRESS:PORT");
    }
    if (Placeholders.contains(machine)) {
      throw value.error(SafeText.quote(text) + " stands for no host");
    }
    boolean isExact = port != 0 || host.matches("[^\\s,:*/]*\\p{L}[^\\s,:*/]*|[^/]*:[^/]*%[^/]+");
    String earlier;
    try {
      earlier = isExact ? byAddress.put(host, name) : byNetwork.put(host, name);
    } catch (IllegalArgumentException e) {
      throw value.error(String.valueOf(e.getMessage()));
    }
    if (earlier != null && !earlier.equals(name)) {
      throw value.error(SafeText.quote(text) + " is also in the service " + earlier);
    }
  }

  private static List<YamlValue> listed(@Nullable YamlValue value) {
    if (value == null || value.isEmpty()) {
      return ImmutableList.of();
    }
    return value.isList() ? value.elements("an address") : ImmutableList.of(value);
  }

  private static final class Place {
    final @Nullable String service;
    final @Nullable String host;

    Place(@Nullable String service, @Nullable String host) {
      this.service = service;
      this.host = host;
    }

    boolean isUnknown() {
      return service == null && host == null;
    }
  }
}

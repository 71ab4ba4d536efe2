package io.chainstitch.formats.envoy;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import io.chainstitch.call.Details;
import io.chainstitch.formats.log.Endpoint;
import io.chainstitch.formats.log.Entry;
import java.util.List;

/**
 * Where Envoy stands in a request, and so which calls its line is. A gateway's line is a call to
 * Envoy, and one from it. A sidecar is part of the host that it stands beside and a waypoint is
 * part of the network, so their lines are one call, as is a line that does not say where Envoy is.
 */
final class Route {
  static final String[] CLIENT = {
    "downstream_direct_remote_address",
    "downstream_direct_remote_address_without_port",
    "downstream_remote_address",
    "downstream_remote_address_without_port"
  };
  static final String[] PROXY = {
    "downstream_local_address", "downstream_local_address_without_port"
  };
  static final String[] UPSTREAM = {"upstream_remote_address", "upstream_host"};

  private static final String SERVICE_DOMAIN = ".svc.cluster.local";
  private static final int TUNNEL_PORT = 15_008;
  private static final Splitter PARTS = Splitter.on('|');

  /** One call of a line. */
  static final class Leg {
    final Endpoint src;
    final Endpoint dst;
    final String seenAt;

    Leg(Endpoint src, Endpoint dst, String seenAt) {
      this.src = src;
      this.dst = dst;
      this.seenAt = seenAt;
    }
  }

  private final Entry entry;
  private final Endpoint client;
  private final Endpoint upstream;

  /** Where the request was sent: to Envoy, or for a sidecar or a waypoint to a service. */
  private final Endpoint local;

  /** Envoy's end of the connection to the upstream. A tunnel has none, nor has a failed try. */
  private final Endpoint outlet;

  /** Istio names a cluster by its direction, port, subset and service. */
  private final List<String> cluster;

  Route(Entry entry) {
    this.entry = entry;
    String forwarded = entry.get("x_forwarded_for");
    client =
        address(entry.get(CLIENT))
            .or(new Endpoint(forwarded.substring(forwarded.lastIndexOf(',') + 1).trim(), 0));
    upstream = address(entry.get(UPSTREAM));
    local = address(entry.get(PROXY));
    outlet = address(entry.get("upstream_local_address"));
    cluster = PARTS.splitToList(entry.get("upstream_cluster", "upstream_cluster_raw"));
  }

  List<Leg> legs() {
    String kind = cluster.get(0);
    if (kind.startsWith("connect_originate") || kind.startsWith("main_internal")) {
      // The line is about ambient mode's tunnel. The requests in it have lines of their own.
      return ImmutableList.of();
    }
    if (kind.startsWith("inbound-vip") || kind.equals("encap") || kind.equals("encap;")) {
      return ImmutableList.of(new Leg(client, upstream.or(local), ""));
    }
    if (isSidecarSending(kind)) {
      Endpoint pod = outlet.isKnown() || isClientFromHeader() ? outlet : client;
      return ImmutableList.of(new Leg(pod, upstream.or(local), Details.CALLER));
    }
    Endpoint proxy = local.or(new Endpoint(outlet.host, 0));
    if (!proxy.isKnown()) {
      return ImmutableList.of(new Leg(client, upstream, ""));
    }
    Leg received = new Leg(client, proxy, Details.CALLEE);
    return !upstream.isKnown() || upstream.isAt(proxy) || kind.equals("inbound")
        ? ImmutableList.of(received)
        : ImmutableList.of(received, new Leg(proxy, upstream, Details.CALLER));
  }

  /** The upstream's service as NAME.NAMESPACE, where Istio's cluster names one. */
  String service() {
    if (cluster.size() != 4 || cluster.get(0).equals("inbound")) {
      return "";
    }
    return without(without(cluster.get(3), ";"), SERVICE_DOMAIN);
  }

  private boolean isSidecarSending(String kind) {
    boolean isDirect = kind.startsWith("Passthrough") || kind.startsWith("BlackHole");
    if (outlet.isKnown()) {
      return !outlet.isAt(local) && (isDirect || kind.equals("outbound") || outlet.isAt(client));
    }
    if (isDirect || !kind.equals("outbound") || cluster.size() < 2) {
      return isDirect;
    }
    // A gateway adds its client to X-Forwarded-For, and listens on a port of its own. A sidecar
    // does neither: its port is the cluster's, or after a rerouting the one that was asked for.
    String forwarded = "," + entry.get("x_forwarded_for").replace(" ", "") + ",";
    String authority = entry.get("authority");
    int asked = authority.contains(":") || authority.isEmpty() ? Endpoint.of(authority).port : 80;
    String mark = "," + client.host + ",";
    boolean addedClient =
        forwarded.contains(mark) && !(isClientFromHeader() && forwarded.endsWith(mark));
    return !addedClient
        && local.port != 0
        && (local.port == Endpoint.port(cluster.get(1)) || local.port == asked);
  }

  /** An address that Envoy took from X-Forwarded-For has no port. */
  private boolean isClientFromHeader() {
    return entry.get(CLIENT).endsWith(":0");
  }

  /**
   * Old versions write an upstream as a URL. Ambient mode goes through listeners inside Envoy, as
   * in envoy://connect_originate/10.0.0.3:80, where only what follows the name is an address.
   */
  private static Endpoint address(String written) {
    if (!written.startsWith("envoy://")) {
      return Endpoint.of(written.startsWith("tcp://") ? written.substring(6) : written);
    }
    int slash = written.indexOf('/', "envoy://".length());
    Endpoint behind = Endpoint.of(slash < 0 ? "" : written.substring(slash + 1));
    return behind.port == TUNNEL_PORT ? new Endpoint(behind.host, 0) : behind;
  }

  private static String without(String text, String ending) {
    return text.endsWith(ending) ? text.substring(0, text.length() - ending.length()) : text;
  }
}

package io.chainstitch.formats.spans;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import io.chainstitch.call.Addresses;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.call.Placeholders;
import io.chainstitch.formats.CallBuilder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Passes a span's tags on to its details, and tells what they say by the conventions of
 * OpenTelemetry (old and new), OpenTracing, Zipkin and SkyWalking.
 */
public final class Conventions {
  private static final Set<String> KEYS = new HashSet<>();

  /** For each first byte, a bit for each length that a key has: most tags stop here. */
  private static final long[] LENGTHS = new long[256];

  // Each list has the best key first.
  private static final List<String> PEER_IP =
      keys("network.peer.address net.sock.peer.addr net.peer.ip peer.ipv4 peer.ipv6");
  private static final List<String> PEER_PORT = keys("network.peer.port net.sock.peer.port");
  private static final List<String> SERVER_NAME =
      keys("server.address net.peer.name peer.hostname peer.address");
  private static final List<String> SERVER_PORT = keys("server.port net.peer.port peer.port");
  private static final List<String> OWN_PORT =
      keys("network.local.port net.sock.host.port net.host.port server.port");
  private static final List<String> CLIENT_NAME =
      keys("client.address http.client_ip peer.address");
  private static final List<String> PEER_SERVICE = keys("peer.service service.peer.name");
  private static final List<String> URL = keys("url.full http.url url");
  private static final List<String> ROUTE = keys("http.route url.template");
  private static final List<String> PATH = keys("url.path http.path http.target");
  private static final List<String> QUERY = keys("url.query");
  private static final List<String> HTTP_STATUS =
      keys("http.response.status_code http.status_code status_code");
  private static final List<String> RPC_STATUS =
      keys(
          "rpc.grpc.status_code grpc.status_code rpc.status_code rpc.response.status_code"
              + " rpc.connect_rpc.error_code");
  private static final List<String> OTHER_STATUS =
      keys("rpc.jsonrpc.error_code db.response.status_code");
  private static final List<String> FAILURE = keys("error error.type otel.status_code");
  private static final List<String> INSTANCE =
      keys("k8s.pod.ip host.ip ip service.instance.id host.name hostname");

  /** The codes of gRPC that blame the server, as a 5xx does. */
  private static final Pattern RPC_FAULT =
      Pattern.compile(
          "(?i)2|4|1[2-5]|UNKNOWN|DEADLINE_EXCEEDED|UNIMPLEMENTED|INTERNAL|UNAVAILABLE|DATA_LOSS");

  private static final ImmutableSet<String> METHODS =
      ImmutableSet.of("GET", "HEAD", "POST", "PUT", "DELETE", "PATCH", "OPTIONS");
  private static final Pattern URL_HOST = Pattern.compile("[\\w+:]*://(?:[^/?#]*@)?([^/?#]*)");
  private static final Pattern METHOD_AND_PATH =
      Pattern.compile("(?:([A-Z]{1,10}):|\\{([A-Z]{1,10})})(?=/)");
  private static final CharMatcher LIST_MARK = CharMatcher.anyOf(",;");

  private final DetailsBuilder details;
  private final Map<String, String> values = new HashMap<>();

  Conventions(DetailsBuilder details) {
    this.details = details;
  }

  /** The address of a process with these tags, or else its name as an instance; or empty. */
  public static String instanceOf(Map<String, String> tags) {
    String instance = first(INSTANCE, tags);
    return address(tags.containsKey("ip") ? fromNumber(instance) : instance);
  }

  public void tag(String key, String value) {
    details.tag(key, value);
    if (KEYS.contains(key)) {
      values.put(key, value);
    }
  }

  void tag(byte[] bytes, int keyFrom, int keyTo, int valueFrom, int valueTo) {
    details.tag(bytes, keyFrom, keyTo, valueFrom, valueTo);
    if (keyFrom < keyTo && (LENGTHS[bytes[keyFrom] & 0xFF] >>> (keyTo - keyFrom) & 1) != 0) {
      String key = new String(bytes, keyFrom, keyTo - keyFrom, UTF_8);
      if (KEYS.contains(key)) {
        values.put(key, new String(bytes, valueFrom, valueTo - valueFrom, UTF_8));
      }
    }
  }

  /** The first of a list. Of a connection string it is only the host, and so never a password. */
  static String address(String text) {
    String hosts = text.contains("://") ? hostOfUrl(text) : text;
    int end = LIST_MARK.indexIn(hosts);
    hosts = end < 0 ? hosts : hosts.substring(0, end);
    return hosts.indexOf(':') < hosts.indexOf('@') && hosts.indexOf(':') >= 0
        ? hosts.substring(hosts.lastIndexOf('@') + 1)
        : hosts;
  }

  static String either(String first, String second) {
    return first.isEmpty() || Placeholders.contains(first) ? second : first;
  }

  /** Whom a client span called: the name that it asked for, or the address that answered. */
  String callee(boolean prefersIp) {
    String name = either(first(SERVER_NAME), "");
    name = name.isEmpty() ? hostOfUrl(first(URL)) : name;
    String ip = fromNumber(first(PEER_IP));
    return prefersIp ? either(ip, name) : either(name, ip);
  }

  /** The port that goes with that callee, or 0. Behind a proxy, a name and an address differ. */
  int calleePort(String stated, String callee) {
    String named = first(SERVER_PORT);
    String reached = first(PEER_PORT);
    boolean isIp = callee.equals(fromNumber(first(PEER_IP)));
    int port = port(stated, Addresses.portOf(callee));
    port = port != 0 ? port : port(isIp ? either(reached, named) : either(named, reached), 0);
    String url = first(URL);
    return port != 0
        ? port
        : portOf(url, url.startsWith("https:") ? 443 : url.startsWith("http:") ? 80 : 0);
  }

  /** The port at which a server span was called, or 0. */
  int ownPort(String stated) {
    int port = port(stated, port(first(OWN_PORT), 0));
    return port != 0 ? port : portOf(first(URL), 0);
  }

  /** Who called a server span. Behind a proxy, the client's own address is not the caller's. */
  String caller() {
    return either(fromNumber(first(PEER_IP)), first(CLIENT_NAME));
  }

  String peerService() {
    return first(PEER_SERVICE);
  }

  /** An RPC or a database tells how it went inside an HTTP reply that says 200. */
  String status() {
    String http = first(HTTP_STATUS);
    String own = first(RPC_STATUS).isEmpty() ? first(OTHER_STATUS) : first(RPC_STATUS);
    return http.isEmpty() || (http.equals("200") && !own.isEmpty()) ? own : http;
  }

  /** Zipkin's tag {@code error} holds a message, or nothing. */
  boolean failed() {
    Integer http = Ints.tryParse(first(HTTP_STATUS));
    String rpc = first(RPC_STATUS);
    return (http != null && http / 100 == 5)
        || (!rpc.isEmpty() && RPC_FAULT.matcher(rpc).matches())
        || !values.getOrDefault(FAILURE.get(0), "false").equalsIgnoreCase("false")
        || !values.getOrDefault(FAILURE.get(1), "").isEmpty()
        || values.getOrDefault(FAILURE.get(2), "").equalsIgnoreCase("ERROR");
  }

  /** Gives the call its operation, with a path if the name is only a method, and its values. */
  void describe(String name, CallBuilder call) {
    String path = first(PATH);
    String query = first(QUERY).isEmpty() ? "" : "?" + first(QUERY);
    call.target(path.contains("?") ? path : either(first(URL), path + query));
    String method = name.toUpperCase(Locale.ROOT);
    method = method.startsWith("HTTP ") ? method.substring("HTTP ".length()) : method;
    String asked = METHODS.contains(method) ? either(either(first(ROUTE), path), first(URL)) : "";
    Matcher marked = METHOD_AND_PATH.matcher(name);
    if (marked.lookingAt()) {
      // SkyWalking's GET:/cart/17 keeps its form, but its path is made plain as any other.
      String plain = marked.group(marked.group(1) == null ? 2 : 1) + " ";
      call.operation(plain + name.substring(marked.end()));
      call.operation(marked.group() + details.operation().substring(plain.length()));
    } else {
      call.operation(asked.isEmpty() ? name : method + " " + asked);
    }
  }

  private static int portOf(String url, int usual) {
    int port = url.isEmpty() ? 0 : Addresses.portOf(address(hostOfUrl(url)));
    return port != 0 ? port : usual;
  }

  private static int port(String written, int otherwise) {
    Integer port = Ints.tryParse(written);
    return port != null && port > 0 && port <= 0xFFFF ? port : otherwise;
  }

  private static String hostOfUrl(String url) {
    Matcher host = URL_HOST.matcher(url);
    return host.lookingAt() ? host.group(1) : "";
  }

  /** Jaeger's clients write an IPv4 address as a number, signed or not. */
  private static String fromNumber(String address) {
    Long number = Longs.tryParse(address);
    return number != null && number >= Integer.MIN_VALUE && number < 1L << Integer.SIZE
        ? InetAddresses.fromInteger(number.intValue()).getHostAddress()
        : address;
  }

  private String first(List<String> keys) {
    return first(keys, values);
  }

  private static String first(List<String> keys, Map<String, String> tags) {
    for (int i = 0; i < keys.size() && !tags.isEmpty(); i++) {
      String value = tags.getOrDefault(keys.get(i), "");
      if (!value.isEmpty()) {
        return value;
      }
    }
    return "";
  }

  private static List<String> keys(String spaced) {
    List<String> keys = ImmutableList.copyOf(spaced.split(" "));
    KEYS.addAll(keys);
    keys.forEach(key -> LENGTHS[key.charAt(0)] |= 1L << key.length());
    return keys;
  }
}

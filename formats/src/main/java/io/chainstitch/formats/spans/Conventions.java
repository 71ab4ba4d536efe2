package io.chainstitch.formats.spans;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import io.chainstitch.bytes.Ranges;
import io.chainstitch.call.Addresses;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.call.Placeholders;
import io.chainstitch.formats.CallBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Passes a span's tags on to its details, and tells what they say by the conventions of
 * OpenTelemetry (old and new), OpenTracing, Zipkin and SkyWalking.
 */
public final class Conventions {
  private static final int SLOT_BITS = 9;

  /** The keys that say something. Each has the same place among {@link #values}. */
  private static final List<byte[]> KEYS = new ArrayList<>();

  /** By a key's hash, or in the next free slot, one more than its place. */
  private static final int[] PLACES = new int[1 << SLOT_BITS];

  /** For each first byte, a bit for each length that a key has: most tags stop here. */
  private static final long[] LENGTHS = new long[256];

  // Each list has the best key first.
  private static final int[] PEER_IP =
      keys("network.peer.address net.sock.peer.addr net.peer.ip peer.ipv4 peer.ipv6");
  private static final int[] PEER_PORT = keys("network.peer.port net.sock.peer.port");
  private static final int[] SERVER_NAME =
      keys("server.address net.peer.name peer.hostname peer.address");
  private static final int[] SERVER_PORT = keys("server.port net.peer.port peer.port");
  private static final int[] OWN_PORT =
      keys("network.local.port net.sock.host.port net.host.port server.port");
  private static final int[] CLIENT_NAME = keys("client.address http.client_ip peer.address");
  private static final int[] PEER_SERVICE = keys("peer.service service.peer.name");
  private static final int[] URL = keys("url.full http.url url");
  private static final int[] ROUTE = keys("http.route url.template");
  private static final int[] PATH = keys("url.path http.path http.target");
  private static final int[] QUERY = keys("url.query");
  private static final int[] HTTP_STATUS =
      keys("http.response.status_code http.status_code status_code");
  private static final int[] RPC_STATUS =
      keys(
          "rpc.grpc.status_code grpc.status_code rpc.status_code rpc.response.status_code"
              + " rpc.connect_rpc.error_code");
  private static final int[] OTHER_STATUS = keys("rpc.jsonrpc.error_code db.response.status_code");
  private static final int[] ERROR = keys("error");
  private static final int[] ERROR_TYPE = keys("error.type");
  private static final int[] OTEL_STATUS = keys("otel.status_code");
  private static final ImmutableList<String> INSTANCE =
      ImmutableList.of(
          "k8s.pod.ip", "host.ip", "ip", "service.instance.id", "host.name", "hostname");

  /** The codes of gRPC that blame the server, as a 5xx does. */
  private static final Pattern RPC_FAULT =
      Pattern.compile(
          "(?i)2|4|1[2-5]|UNKNOWN|DEADLINE_EXCEEDED|UNIMPLEMENTED|INTERNAL|UNAVAILABLE|DATA_LOSS");

  private static final ImmutableSet<String> METHODS =
      ImmutableSet.of("GET", "HEAD", "POST", "PUT", "DELETE", "PATCH", "OPTIONS");
  private static final Pattern URL_HOST = Pattern.compile("[\\w+:]*://(?:[^/?#]*@)?([^/?#]*)");
  private static final int LONGEST_METHOD = 10;
  private static final CharMatcher CAPITAL = CharMatcher.inRange('A', 'Z');

  private final DetailsBuilder details;
  private final @Nullable String[] values = new String[KEYS.size()];

  Conventions(DetailsBuilder details) {
    this.details = details;
  }

  /** The address of a process with these tags, or else its name as an instance; or empty. */
  public static String instanceOf(Map<String, String> tags) {
    String instance = "";
    for (String key : INSTANCE) {
      instance = instance.isEmpty() ? tags.getOrDefault(key, "") : instance;
    }
    return address(tags.containsKey("ip") ? fromNumber(instance) : instance);
  }

  public void tag(String key, String value) {
    details.tag(key, value);
    byte[] name = key.getBytes(UTF_8);
    int place = placeOf(name, 0, name.length);
    if (place >= 0) {
      values[place] = value;
    }
  }

  void tag(byte[] bytes, int keyFrom, int keyTo, int valueFrom, int valueTo) {
    details.tag(bytes, keyFrom, keyTo, valueFrom, valueTo);
    int place = placeOf(bytes, keyFrom, keyTo);
    if (place >= 0) {
      values[place] = new String(bytes, valueFrom, valueTo - valueFrom, UTF_8);
    }
  }

  /** Negative for a key that says nothing. */
  private static int placeOf(byte[] key, int from, int to) {
    boolean mayBeKnown = from < to && (LENGTHS[key[from] & 0xFF] >>> (to - from) & 1) != 0;
    return mayBeKnown ? PLACES[slotOf(key, from, to)] - 1 : -1;
  }

  private static int slotOf(byte[] key, int from, int to) {
    int slot = Ranges.hash(key, from, to) >>> (Integer.SIZE - SLOT_BITS);
    for (; PLACES[slot] != 0; slot = (slot + 1) % PLACES.length) {
      byte[] known = KEYS.get(PLACES[slot] - 1);
      if (known.length == to - from && Ranges.same(known, 0, key, from, known.length)) {
        break;
      }
    }
    return slot;
  }

  /** The first of a list. Of a connection string it is only the host, and so never a password. */
  static String address(String text) {
    String hosts = text.contains("://") ? hostOfUrl(text) : text;
    hosts = before(';', before(',', hosts));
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
    String error = values[ERROR[0]];
    return (http != null && http / 100 == 5)
        || (!rpc.isEmpty() && RPC_FAULT.matcher(rpc).matches())
        || (error != null && !error.equalsIgnoreCase("false"))
        || !first(ERROR_TYPE).isEmpty()
        || first(OTEL_STATUS).equalsIgnoreCase("ERROR");
  }

  /** Gives the call its operation, with a path if the name is only a method, and its values. */
  void describe(String name, CallBuilder call) {
    String path = first(PATH);
    String query = first(QUERY).isEmpty() ? "" : "?" + first(QUERY);
    call.target(path.contains("?") ? path : either(first(URL), path + query));
    String method = name.toUpperCase(Locale.ROOT);
    method = method.startsWith("HTTP ") ? method.substring("HTTP ".length()) : method;
    String asked = METHODS.contains(method) ? either(either(first(ROUTE), path), first(URL)) : "";
    int slash = name.indexOf('/');
    String verb = slash < 0 ? "" : methodIn(name.substring(0, slash));
    if (!verb.isEmpty()) {
      // SkyWalking's GET:/cart/17 keeps its form, but its path is made plain as any other.
      call.operation(verb + " " + name.substring(slash));
      call.operation(name.substring(0, slash) + details.operation().substring(verb.length() + 1));
    } else {
      call.operation(asked.isEmpty() ? name : method + " " + asked);
    }
  }

  /** The method in <code>GET:</code> or <code>{GET}</code>, or nothing. */
  private static String methodIn(String mark) {
    int from = mark.startsWith("{") ? 1 : 0;
    String method =
        mark.endsWith(from == 0 ? ":" : "}") ? mark.substring(from, mark.length() - 1) : "";
    return method.length() <= LONGEST_METHOD && CAPITAL.matchesAllOf(method) ? method : "";
  }

  private static int portOf(String url, int usual) {
    int port = url.isEmpty() ? 0 : Addresses.portOf(address(hostOfUrl(url)));
    return port != 0 ? port : usual;
  }

  private static String before(char mark, String text) {
    int end = text.indexOf(mark);
    return end < 0 ? text : text.substring(0, end);
  }

  private static int port(String written, int otherwise) {
    Integer port = Ints.tryParse(written);
    return port != null && port > 0 && port <= 0xFFFF ? port : otherwise;
  }

  private static String hostOfUrl(String url) {
    if (url.isEmpty()) {
      return url;
    }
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

  private String first(int[] keys) {
    for (int key : keys) {
      String value = values[key];
      if (value != null && !value.isEmpty()) {
        return value;
      }
    }
    return "";
  }

  private static int[] keys(String spaced) {
    return Stream.of(spaced.split(" ")).mapToInt(key -> add(key.getBytes(UTF_8))).toArray();
  }

  private static int add(byte[] key) {
    LENGTHS[key[0]] |= 1L << key.length;
    int slot = slotOf(key, 0, key.length);
    if (PLACES[slot] == 0) {
      KEYS.add(key);
      PLACES[slot] = KEYS.size();
    }
    return PLACES[slot] - 1;
  }
}

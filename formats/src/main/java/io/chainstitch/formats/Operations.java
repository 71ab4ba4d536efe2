package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Credentials;
import io.chainstitch.call.Hiding;
import io.chainstitch.call.Values;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Makes one operation of all the requests that differ only in what they ask about, and hands over
 * what they ask about as values. It is for one thread.
 *
 * <p>Of a path, a URL, or either after a method, {@code GET /cart/17?a=b HTTP/1.1} becomes {@code
 * GET /cart/{id}}. Any other name only loses its credentials and e-mail addresses.
 */
public final class Operations implements UnaryOperator<byte[]> {
  private static final int MAX_BYTES = 4_096;
  private static final int MAX_METHOD_BYTES = 16;
  private static final int SHORTEST_HASH = 7;
  private static final int SHORTEST_TOKEN = 20;
  private static final int LONGEST_ENDING = 16;
  private static final byte[] ID = "{id}".getBytes(UTF_8);
  private static final byte[] PROTOCOL = " HTTP/".getBytes(UTF_8);
  private static final ImmutableSet<String> SCHEMES = ImmutableSet.of("http", "https", "ws", "wss");

  private final List<Route> routes;
  private final Values values;
  private final Hiding hiding = new Hiding();
  private final ByteWriter out = new ByteWriter();

  Operations(List<Route> routes, Values values) {
    this.routes = routes;
    this.values = values;
  }

  @Override
  public byte[] apply(byte[] operation) {
    int methodBytes = afterMethod(operation);
    int limit = Math.min(operation.length, MAX_BYTES);
    int from = startOfPath(operation, methodBytes, limit);
    out.clear();
    if (from < 0) {
      return ofName(operation);
    }
    int to = beforeProtocol(operation, from, limit);
    int end = from;
    while (end < to && operation[end] != '?' && operation[end] != '#' && operation[end] != ';') {
      end++;
    }
    out.writeRaw(operation, 0, methodBytes);
    long asked = Route.NO_MATCH;
    for (int at = 0; at < routes.size() && asked == Route.NO_MATCH; at++) {
      asked = routes.get(at).match(operation, methodBytes, from, end);
      if (asked != Route.NO_MATCH) {
        out.writeRaw(routes.get(at).path);
      }
    }
    boolean isRouted = asked != Route.NO_MATCH;
    asked = isRouted ? asked : writePath(operation, from, end);
    // An operation that was read before has only the names of its values.
    if (end < to || (asked != 0 && firstOf('{', operation, from, end) == end)) {
      values.addUrl(operation, from, to, asked);
    }
    byte[] plain = out.toByteArray();
    return !isRouted && has('=', plain) ? hide(plain) : plain;
  }

  /** Returns a bit for each segment that was an id. */
  private long writePath(byte[] path, int from, int to) {
    long ids = 0;
    boolean isAnnounced = false;
    int at = from;
    int place = 0;
    do {
      int first = Math.min(at + 1, to);
      at = firstOf('/', path, first, to);
      out.writeByte('/');
      ids |= writeSegment(path, first, at, isAnnounced) ? 1L << Math.min(place, 62) : 0;
      isAnnounced = Credentials.precedesOneInPath(path, first, at);
      place++;
    } while (at < to);
    return ids;
  }

  /** An id may have an ending, as in 17.png or 17:cancel. True if there was an id. */
  private boolean writeSegment(byte[] path, int from, int to, boolean isAnnounced) {
    int stem = Math.min(firstOf('.', path, from, to), firstOf(':', path, from, to));
    int end = stem + 1 < to && isLetter(path[stem + 1]) ? stem : to;
    boolean isId = isId(path, from, end);
    boolean mayHoldMore = !isId || to - end > LONGEST_ENDING || firstOf('@', path, end, to) < to;
    if (mayHoldMore && Credentials.isPrivateSegment(path, from, to, isAnnounced)) {
      out.writeRaw(ID);
      return true;
    } else if (isId) {
      out.writeRaw(ID).writeRaw(path, end, to - end);
    } else {
      out.writeRaw(path, from, to - from);
    }
    return isId;
  }

  /** A name may have a path in it, as in "HTTP GET users/ann@example.com". */
  private byte[] ofName(byte[] given) {
    byte[] name = hide(given);
    if (!has('@', name) && !has('%', name) && !has('/', name)) {
      return name;
    }
    boolean isAnnounced = false;
    for (int at = 0; at < name.length; at++) {
      int end = at;
      while (end < name.length && "/ '\"=?&".indexOf(name[end]) < 0) {
        end++;
      }
      boolean isSegment = at > 0 && name[at - 1] == '/';
      if (isSegment
          ? Credentials.isPrivateSegment(name, at, end, isAnnounced)
          : (firstOf('@', name, at, end) < end || firstOf('%', name, at, end) < end)
              && Credentials.isPersonal(name, at, end)) {
        out.writeRaw(ID);
      } else {
        out.writeRaw(name, at, end - at);
      }
      out.writeRaw(name, end, end < name.length ? 1 : 0);
      // The method of an RPC follows its service, as in shop.Keys/GetV2Key.
      isAnnounced = isSegment && Credentials.precedesOneInPath(name, at, end);
      at = end;
    }
    return out.toByteArray();
  }

  private static boolean has(char mark, byte[] text) {
    return firstOf(mark, text, 0, text.length) < text.length;
  }

  private byte[] hide(byte[] text) {
    byte[] hidden = hiding.hide(text, 0, text.length);
    return hidden == null ? text : hidden;
  }

  private static int afterMethod(byte[] operation) {
    for (int at = 0; at < Math.min(operation.length, MAX_METHOD_BYTES); at++) {
      if (!isLetter(operation[at])) {
        return operation[at] == ' ' && at > 0 ? at + 1 : 0;
      }
    }
    return 0;
  }

  /** Where the path starts, or would in a URL that has none. Negative if there is neither. */
  private static int startOfPath(byte[] operation, int from, int to) {
    if (from < to && operation[from] == '/') {
      return from;
    }
    int colon = firstOf(':', operation, from, Math.min(to, from + "https:".length()));
    if (colon + 2 >= to
        || operation[colon] != ':'
        || operation[colon + 1] != '/'
        || operation[colon + 2] != '/') {
      return -1;
    }
    int path = colon + "://".length();
    while (path < to
        && operation[path] != '/'
        && operation[path] != '?'
        && operation[path] != '#') {
      path++;
    }
    String scheme = new String(operation, from, colon - from, ISO_8859_1);
    return SCHEMES.contains(Ascii.toLowerCase(scheme)) ? path : -1;
  }

  private static int beforeProtocol(byte[] operation, int from, int to) {
    for (int at = to - PROTOCOL.length; at >= from; at--) {
      if (operation[at] == ' '
          && ByteReader.compare(operation, at, at + PROTOCOL.length, PROTOCOL, 0, PROTOCOL.length)
              == 0) {
        return at;
      }
    }
    return to;
  }

  private static boolean isId(byte[] path, int from, int to) {
    int digits = 0;
    int hexLetters = 0;
    int dashes = 0;
    int changes = 0;
    for (int at = from; at < to; at++) {
      byte unit = path[at];
      if (unit >= '0' && unit <= '9') {
        digits++;
        changes += at > from && isLetter(path[at - 1]) ? 1 : 0;
      } else if (unit == '-' || unit == '_' || unit == ',') {
        dashes++;
      } else if (!isLetter(unit)) {
        return false;
      } else if ((unit | 0x20) <= 'f') {
        hexLetters++;
      }
    }
    if (digits + hexLetters + dashes == to - from) {
      boolean isHash = digits > 0 ? digits + hexLetters >= SHORTEST_HASH : hexLetters >= 16;
      return (digits > 0 && hexLetters == 0) || isHash;
    }
    // A name has a digit or two, as in GetV2ShippingQuote. A random token keeps changing.
    return to - from >= SHORTEST_TOKEN && changes >= 3;
  }

  static int firstOf(char mark, byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] != mark) {
      at++;
    }
    return at;
  }

  private static boolean isLetter(byte unit) {
    return (unit | 0x20) >= 'a' && (unit | 0x20) <= 'z';
  }
}

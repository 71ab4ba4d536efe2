package io.chainstitch.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Who may read a live page. */
public final class Access {
  private final InetSocketAddress address;
  private final Set<String> names = new HashSet<>(Set.of("localhost"));
  private final @Nullable String token;

  /**
   * Only a loopback address may go without a token.
   *
   * @param otherNames by which the server is reached, besides its address
   */
  public Access(InetSocketAddress address, Collection<String> otherNames, @Nullable String token) {
    if (token == null && !address.getAddress().isLoopbackAddress()) {
      throw new IllegalArgumentException(address + " needs a token");
    }
    this.address = address;
    this.token = token;
    names.add(Ascii.toLowerCase(address.getHostString()));
    otherNames.forEach(name -> names.add(Ascii.toLowerCase(name)));
  }

  public InetSocketAddress address() {
    return address;
  }

  /**
   * Another site can point a name of its own at this server, and then read it as its own. It cannot
   * do that with an address. Any port will do, since a tunnel or a container may change it.
   */
  boolean isOwnHost(@Nullable String header) {
    String host;
    try {
      host = Ascii.toLowerCase(HostAndPort.fromString(header == null ? "" : header).getHost());
    } catch (IllegalArgumentException e) {
      return false;
    }
    return names.contains(host)
        || (InetAddresses.isInetAddress(host)
            && (!address.getAddress().isLoopbackAddress()
                || InetAddresses.forString(host).isLoopbackAddress()));
  }

  static boolean isOwnOrigin(@Nullable String origin, String host) {
    return origin == null
        || Ascii.equalsIgnoreCase(origin, "http://" + host)
        || Ascii.equalsIgnoreCase(origin, "https://" + host);
  }

  /** A program sends the token as a bearer's, and a browser as the password of any user. */
  boolean admits(@Nullable String authorization) {
    return token == null
        || (authorization != null
            && MessageDigest.isEqual(
                tokenIn(authorization).getBytes(UTF_8), token.getBytes(UTF_8)));
  }

  private static String tokenIn(String authorization) {
    int space = authorization.indexOf(' ');
    String scheme = Ascii.toLowerCase(authorization.substring(0, space + 1));
    String value = authorization.substring(space + 1).trim();
    if (!scheme.equals("basic ")) {
      return scheme.equals("bearer ") ? value : "";
    }
    try {
      String userAndPassword = new String(Base64.getDecoder().decode(value), UTF_8);
      return userAndPassword.substring(userAndPassword.indexOf(':') + 1);
    } catch (IllegalArgumentException e) {
      return "";
    }
  }
}

package io.chainstitch.formats.notes;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import io.chainstitch.call.Addresses;
import io.chainstitch.call.Placeholders;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The ways of writing an address that keep its calls from linking. */
enum Spelling {
  WITH_PORT(
      Code.PORTS,
      "an address with a port",
      "A host that is written with several ports counts as several hosts; leave out --keep-ports"),
  PLACEHOLDER(
      Code.ODD_ADDRESS,
      "a placeholder for an address",
      "Nothing links there; record the address of that end if it has one"),
  LIST(
      Code.ODD_ADDRESS,
      "a list of addresses",
      "The list counts as one host of that name; record only the peer, which is usually the last"),
  INTEGER(
      Code.ODD_ADDRESS,
      "an integer for an address",
      "It does not match the same address in dots; write addresses as text");

  private static final Pattern NUMBER = Pattern.compile("-?\\d{8,39}(\\.0)?|0[xX]\\p{XDigit}{7,8}");
  private static final CharMatcher BETWEEN = CharMatcher.anyOf(" ;|").precomputed();

  final Code code;
  final String name;
  final String advice;

  Spelling(Code code, String name, String advice) {
    this.code = code;
    this.name = name;
    this.advice = advice;
  }

  /** Null for a good one. */
  static @Nullable Spelling of(String host) {
    if (Placeholders.contains(host)) {
      return PLACEHOLDER;
    } else if (host.indexOf(',') >= 0 || (BETWEEN.matchesAnyOf(host) && countAddresses(host) > 1)) {
      return LIST;
    } else if (Addresses.withoutPort(host).length() < host.length()) {
      return WITH_PORT;
    }
    return host.indexOf('.') == host.lastIndexOf('.') && NUMBER.matcher(host).matches()
        ? INTEGER
        : null;
  }

  static boolean isLoopback(String host) {
    if (!host.startsWith("127.0.0.1") && "lL:[".indexOf(host.charAt(0)) < 0) {
      return false;
    }
    String bare = Addresses.withoutPort(host);
    return bare.equals("127.0.0.1") || bare.equals("::1") || bare.equalsIgnoreCase("localhost");
  }

  private static int countAddresses(String text) {
    int count = 0;
    for (String part : Splitter.on(BETWEEN).split(text)) {
      count += Addresses.parse(Addresses.withoutPort(part)) == null ? 0 : 1;
    }
    return count;
  }
}

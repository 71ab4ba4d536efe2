package io.chainstitch.call;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.bytes.ByteReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Knows a credential by the name that it stands under, or by its form. */
public final class Credentials {
  private static final Splitter WORDS =
      Splitter.on(Pattern.compile("[^A-Za-z]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})"))
          .omitEmptyStrings();

  /** These make a name secret wherever they stand, also at the end of a word, as in PGPASSWORD. */
  private static final Pattern TELLING =
      Pattern.compile(
          ".*(passwords?|passwd|passphrase|passcode|secrets?|credentials?|authorization|cookies?"
              + "|(api|access|secret|private|auth|app)keys?|sessid|sessionid)");

  /** These do so only as its last word: token_count is no secret. */
  private static final Pattern TELLING_LAST =
      Pattern.compile(
          ".*token|auth|authentication|pass|pwd|pw|creds|jwt|bearer|sig|signature|hmac|otp|totp"
              + "|csrf|xsrf|cvv|cvc|assertion|samlresponse");

  private static final Pattern BEFORE_SECRET =
      Pattern.compile(
          "(?i)(.*[-_])?(tokens?|(api)?keys?|secrets?|password|sessions?|reset|verify|confirm|activate"
              + "|invite|unsubscribe)");

  private static final ImmutableSet<String> KINDS_OF_KEY =
      words(
          "api access secret private auth app application client consumer account master admin"
              + " signing sign encryption encrypt crypto hmac license licence subscription session"
              + " shared ssh tls ssl gpg pgp deploy service functions security write developer");

  /** In a process's environment, any other KEY is taken for a credential. */
  private static final ImmutableSet<String> PLAIN_KEYS =
      words("cache partition routing shard sort primary foreign message object public row hash");

  /** A name that ends so says something about a credential, and holds none. */
  private static final ImmutableSet<String> ABOUT =
      words(
          "count length size type name names enabled required present file path dir method scheme"
              + " mode policy ttl age expiry expires timeout version provider result status"
              + " decision source domain ms at");

  private static final String[] TOKEN_PREFIXES =
      ("sk_live_ sk_test_ rk_live_ rk_test_ whsec_ sk- ghp_ gho_ ghu_ ghs_ ghr_ github_pat_ glpat-"
              + " xoxb- xoxp- xoxa- xoxs- xapp- AKIA ASIA LTAI AIza ya29. hvs. npm_ pypi- SG. hf_")
          .split(" ", -1);

  private static final int SHORTEST_TOKEN = 20;
  private static final int SHORTEST_VAGUE = 16;
  private static final int LONGEST_SEGMENT = 19;
  private static final int LONGEST_NAME = 128;
  private static final int SLOT_BITS = 12;

  /** Threads share it without a lock: entries are immutable, and a lost one is made again. */
  private static final @Nullable Name[] RECENT = new Name[1 << SLOT_BITS];

  private Credentials() {}

  /** Whether what stands under this name is a credential: a tag, a header, a parameter. */
  public static boolean isName(byte[] bytes, int from, int to) {
    return name(bytes, from, to).isSecret;
  }

  private static Name name(byte[] bytes, int from, int to) {
    int first = Math.max(from, to - LONGEST_NAME);
    int slot = (Call.idHash(bytes, first, to) * 0x9E3779B9) >>> (Integer.SIZE - SLOT_BITS);
    Name name = RECENT[slot];
    if (name == null
        || ByteReader.compare(name.bytes, 0, name.bytes.length, bytes, first, to) != 0) {
      name = new Name(Arrays.copyOfRange(bytes, first, to));
      RECENT[slot] = name;
    }
    return name;
  }

  /** Whether {@code name=value} in a URL holds one. There, a long key or code does too. */
  static boolean isParameter(byte[] bytes, int from, int equalsAt, int to) {
    boolean isVague =
        startsWith(bytes, from, to, "key=")
            || startsWith(bytes, from, to, "code=")
            || startsWith(bytes, from, to, "sid=")
            || startsWith(bytes, from, to, "session=")
            || startsWith(bytes, from, to, "ticket=");
    return isVague ? to - equalsAt > SHORTEST_VAGUE : isName(bytes, from, equalsAt);
  }

  /** Whether the next segment of a path is one, as in /token/... and /keys/... */
  static boolean precedesOneInPath(byte[] bytes, int from, int to) {
    return to > from
        && to - from <= LONGEST_SEGMENT
        && bytes[to - 1] > '9'
        && name(bytes, from, to).isBeforeSecret;
  }

  /** Where the token ends that starts here: a JWT, or a key with its issuer's prefix. Else -1. */
  static int endOfToken(byte[] bytes, int from, int to) {
    if (to - from < SHORTEST_TOKEN) {
      return -1;
    }
    boolean isJwt = startsWith(bytes, from, to, "eyJ");
    boolean hasPrefix = isJwt;
    for (int at = 0; at < TOKEN_PREFIXES.length && !hasPrefix; at++) {
      hasPrefix = startsWith(bytes, from, to, TOKEN_PREFIXES[at]);
    }
    int end = from;
    int dots = 0;
    int capitalsAndDigits = 0;
    for (; hasPrefix && end < to && isInToken(bytes[end]); end++) {
      dots += bytes[end] == '.' ? 1 : 0;
      capitalsAndDigits += bytes[end] >= '0' && bytes[end] <= 'Z' ? 1 : 0;
    }
    // A name such as sk-learn-model-server has the prefix, and nothing random.
    boolean isToken = isJwt ? dots >= 2 : capitalsAndDigits >= 4;
    return isToken && end - from >= SHORTEST_TOKEN ? end : -1;
  }

  /** Whether a whole value has the form of a credential. */
  static boolean isValue(byte[] bytes, int from, int to) {
    return startsWith(bytes, from, to, "Bearer ")
        || startsWith(bytes, from, to, "Basic ")
        || endOfToken(bytes, from, to) >= 0;
  }

  static boolean startsWith(byte[] bytes, int from, int to, String ascii) {
    if (to - from < ascii.length()) {
      return false;
    }
    int at = 0;
    while (at < ascii.length() && bytes[from + at] == ascii.charAt(at)) {
      at++;
    }
    return at == ascii.length();
  }

  /** A letter, a digit, a dot, a dash or an underscore. */
  static boolean isInToken(byte unit) {
    return ((unit | 0x20) >= 'a' && (unit | 0x20) <= 'z')
        || (unit >= '0' && unit <= '9')
        || unit == '.'
        || unit == '-'
        || unit == '_';
  }

  private static boolean judge(String name) {
    List<String> words = new ArrayList<>();
    WORDS.split(name).forEach(word -> words.add(Ascii.toLowerCase(word)));
    // An element of a list or a pair is what the name before it says.
    while (words.size() > 1 && words.get(words.size() - 1).matches("values?|header|base|b")) {
      words.remove(words.size() - 1);
    }
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    String before = words.size() < 2 ? "" : words.get(words.size() - 2);
    if (ABOUT.contains(last)) {
      return false;
    }
    boolean isKey =
        last.equals("key")
            && (KINDS_OF_KEY.contains(before)
                || (name.endsWith("_KEY") && !PLAIN_KEYS.contains(before)));
    // OpenTelemetry's session.id names a visit, and opens nothing. PWD is a directory.
    boolean isSession = before.equals("session") && last.equals("id") && !name.equals("session.id");
    return isKey
        || isSession
        || (TELLING_LAST.matcher(last).matches() && !name.matches("(.*\\.)?(OLD)?PWD"))
        || words.stream().anyMatch(word -> TELLING.matcher(word).matches());
  }

  private static ImmutableSet<String> words(String text) {
    return ImmutableSet.copyOf(Splitter.on(' ').split(text));
  }

  private static final class Name {
    final byte[] bytes;
    final boolean isSecret;
    final boolean isBeforeSecret;

    Name(byte[] bytes) {
      this.bytes = bytes;
      String text = new String(bytes, StandardCharsets.ISO_8859_1);
      isSecret = judge(text);
      isBeforeSecret = BEFORE_SECRET.matcher(text).matches();
    }
  }
}

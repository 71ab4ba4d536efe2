package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.bytes.Ranges;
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
              + "|csrf|xsrf|cvv|cvc|assertion|samlresponse|pat|pin|psk"
              + "|(db|pg|mysql|redis|smtp|mail|ssh|root|admin|user|key|store)(pass|pwd|pw)");

  /** These pairs do so with more words after them, as in API_TOKEN_PROD. */
  private static final Pattern TELLING_PAIR =
      Pattern.compile(
          "\\b((api|access|auth|refresh|private|secret) (key|token)(?! id$)|connect sid|x session$)\\b");

  private static final Pattern BEFORE_SECRET =
      Pattern.compile(
          "(?i)(.*[-_])?(tokens?|(api)?keys?|secrets?|password|sessions?|reset|verify|confirm|activate"
              + "|invite|unsubscribe)");

  /** An e-mail address, which logo@2x.png and lodash@4.17.js are not, or a telephone number. */
  private static final Pattern PERSONAL =
      Pattern.compile(
          "(?s).+(@|%40|%2540)(?!\\d[\\d.]*x?\\.(png|jpe?g|gif|webp|svg|js|css))[^@]+\\.[A-Za-z\\x80-\\xFF]{2}[^@]*"
              + "|(\\+|%2[Bb])[\\d-]{7,}");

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
              + " decision consent source domain ms at url uri endpoint host port user username");

  private static final String[] TOKEN_PREFIXES =
      ("sk_live_ sk_test_ rk_live_ rk_test_ whsec_ sk- ghp_ gho_ ghu_ ghs_ ghr_ github_pat_ glpat-"
              + " xoxb- xoxp- xoxa- xoxs- xapp- AKIA ASIA LTAI AIza ya29. hvs. npm_ pypi- SG. hf_")
          .split(" ", -1);

  /** Every name of a credential has one of these. */
  private static final String[] STEMS =
      ("pass pw secret cred auth cookie key sess token jwt bearer sig hmac otp srf cv assert saml"
              + " pat pin psk sid")
          .split(" ", -1);

  private static final int SHORTEST_TOKEN = 20;
  private static final int SHORTEST_VAGUE = 16;
  private static final int SHORTEST_CODE = 6;
  private static final int LONGEST_SEGMENT = 19;
  private static final int SHORTEST_PRIVATE = "a@b.cd".length();
  private static final int SHORTEST_ANNOUNCED = 8;
  private static final int SHORTEST_RANDOM = 16;
  private static final int LONGEST_WORD = 31;
  private static final int SMALL = 1;
  private static final int CAPITAL = 2;
  private static final int DIGIT = 4;
  private static final int LONGEST_NAME = 128;
  private static final int SET_BITS = 10;

  /** With one place for each hash, two of a hundred keys would keep evicting each other. */
  private static final int NAMES_IN_SET = 4;

  /** Threads share it without a lock: entries are immutable, and a lost one is made again. */
  private static final @Nullable Name[] RECENT = new Name[NAMES_IN_SET << SET_BITS];

  private static final boolean[] IN_TOKEN = new boolean[1 << Byte.SIZE];
  private static final boolean[] STARTS_TOKEN = new boolean[1 << Byte.SIZE];

  static {
    for (int unit = 0; unit < 0x80; unit++) {
      IN_TOKEN[unit] = Character.isLetterOrDigit(unit) || ".-_".indexOf(unit) >= 0;
    }
    Arrays.stream(TOKEN_PREFIXES).forEach(prefix -> STARTS_TOKEN[prefix.charAt(0)] = true);
    STARTS_TOKEN['e'] = true;
  }

  private Credentials() {}

  /** Whether what stands under this name is a credential: a tag, a header, a parameter. */
  public static boolean isName(byte[] bytes, int from, int to) {
    return name(bytes, from, to).isSecret;
  }

  static boolean isKeyOf(Tags.Tag tag) {
    int to = tag.keyFrom + tag.keyLength;
    return tag.keyLength > LONGEST_NAME
        ? isName(tag.key, tag.keyFrom, to)
        : name(tag.key, tag.keyFrom, to, tag.hash).isSecret;
  }

  private static Name name(byte[] bytes, int from, int to) {
    int first = Math.max(from, to - LONGEST_NAME);
    return name(bytes, first, to, Ranges.hash(bytes, first, to));
  }

  private static Name name(byte[] bytes, int from, int to, int hash) {
    int set = (hash >>> (Integer.SIZE - SET_BITS)) * NAMES_IN_SET;
    for (int slot = set; slot < set + NAMES_IN_SET; slot++) {
      Name name = RECENT[slot];
      if (name != null
          && name.hash == hash
          && name.bytes.length == to - from
          && Ranges.same(name.bytes, 0, bytes, from, to - from)) {
        return name;
      }
    }
    Name name = new Name(Arrays.copyOfRange(bytes, from, to), hash);
    System.arraycopy(RECENT, set, RECENT, set + 1, NAMES_IN_SET - 1);
    RECENT[set] = name;
    return name;
  }

  /** Whether {@code name=value} in a URL holds one. There, a long key or code does too. */
  static boolean isParameter(byte[] bytes, int from, int equalsAt, int to) {
    return isVague(bytes, from, to)
        ? to - equalsAt > SHORTEST_VAGUE
        : startsWith(bytes, from, to, "sid=")
            || startsWith(bytes, from, to, "session=")
            || isName(bytes, from, equalsAt);
  }

  /** A short key or code with a digit in it may be an item's or a login's, so it is not shown. */
  static boolean mayBeParameter(byte[] bytes, int from, int equalsAt, int to) {
    if (isVague(bytes, from, to) && to - equalsAt > SHORTEST_CODE) {
      for (int at = equalsAt; at < to; at++) {
        if (kindOf(bytes[at]) == DIGIT) {
          return true;
        }
      }
    }
    return isParameter(bytes, from, equalsAt, to);
  }

  private static boolean isVague(byte[] bytes, int from, int to) {
    return startsWith(bytes, from, to, "key=")
        || startsWith(bytes, from, to, "code=")
        || startsWith(bytes, from, to, "ticket=");
  }

  /** Whether the next segment of a path is one, as in /token/... and /keys/... */
  public static boolean precedesOneInPath(byte[] bytes, int from, int to) {
    return to > from
        && to - from <= LONGEST_SEGMENT
        && bytes[to - 1] > '9'
        && name(bytes, from, to).isBeforeSecret;
  }

  /** Where the token ends that starts here: a JWT, or a key with its issuer's prefix. Else -1. */
  static int endOfToken(byte[] bytes, int from, int to) {
    if (to - from < SHORTEST_TOKEN || !STARTS_TOKEN[bytes[from] & 0xFF]) {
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

  /**
   * Whether a segment of a path is an e-mail address, a telephone number or a token.
   *
   * @param isAnnounced whether the segment before it {@link #precedesOneInPath}
   */
  public static boolean isPrivateSegment(byte[] bytes, int from, int to, boolean isAnnounced) {
    if (to - from < SHORTEST_PRIVATE) {
      return false;
    }
    boolean isEscaped = false;
    boolean hasDigit = false;
    for (int at = from; at < to; at++) {
      isEscaped |= bytes[at] == '@' || bytes[at] == '%' || bytes[at] == '+';
      hasDigit |= bytes[at] >= '0' && bytes[at] <= '9';
    }
    if ((isAnnounced && to - from >= (hasDigit ? SHORTEST_ANNOUNCED : SHORTEST_TOKEN))
        || endOfToken(bytes, from, to) >= 0
        || (isEscaped && isPersonal(bytes, from, to))) {
      return true;
    }
    int first = from;
    for (int at = from; at <= to && to - from >= SHORTEST_RANDOM; at++) {
      if (at == to || bytes[at] == '.' || bytes[at] == ':') {
        if (isRandom(bytes, first, at)) {
          return true;
        }
        first = at + 1;
      }
    }
    return false;
  }

  /** Whether it is an e-mail address or a telephone number. */
  public static boolean isPersonal(byte[] bytes, int from, int to) {
    return to - from <= Values.LONGEST_BYTES
        && PERSONAL.matcher(new String(bytes, from, to - from, ISO_8859_1)).matches();
  }

  /** Words keep to one kind of character for some letters. Random text keeps changing. */
  private static boolean isRandom(byte[] bytes, int from, int to) {
    int kinds = 0;
    int changes = 0;
    int small = 0;
    int last = 0;
    for (int at = from; at < to; at += bytes[at] == '%' ? 3 : 1) {
      int kind = kindOf(bytes[at]);
      changes +=
          last != 0 && kind != 0 && kind != last && (last != CAPITAL || kind != SMALL) ? 1 : 0;
      small += kind == SMALL ? 1 : 0;
      kinds |= kind;
      last = kind;
    }
    boolean hasBothCases = (kinds & SMALL) != 0 && (kinds & CAPITAL) != 0;
    int length = to - from;
    // One random text in six changes less often by chance, but no name has so few small letters.
    boolean isRestless = 3 * changes >= length || (5 * changes > length && 5 * small < 3 * length);
    return (length >= SHORTEST_RANDOM && hasBothCases && isRestless)
        || (length > LONGEST_WORD && !hasBothCases && isOneWord(bytes, from, to));
  }

  /** Only letters and digits, and not a hash in hexadecimal, which is more often an id. */
  private static boolean isOneWord(byte[] bytes, int from, int to) {
    boolean isHex = true;
    for (int at = from; at < to; at++) {
      if (kindOf(bytes[at]) == 0) {
        return false;
      }
      isHex &= (bytes[at] | 0x20) <= 'f';
    }
    return !isHex;
  }

  private static int kindOf(byte unit) {
    if (unit >= '0' && unit <= '9') {
      return DIGIT;
    }
    return unit >= 'a' && unit <= 'z' ? SMALL : unit >= 'A' && unit <= 'Z' ? CAPITAL : 0;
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
    return IN_TOKEN[unit & 0xFF];
  }

  private static boolean judge(String name) {
    // Most names that are new are no names at all, so they must be cheap.
    String lower = Ascii.toLowerCase(name);
    if (Arrays.stream(STEMS).noneMatch(lower::contains)) {
      return false;
    }
    List<String> words = new ArrayList<>();
    WORDS.split(name).forEach(word -> words.add(Ascii.toLowerCase(word)));
    // An element of a list or a pair is what the name before it says.
    while (words.size() > 1 && words.get(words.size() - 1).matches("values?|header|base|b")) {
      words.remove(words.size() - 1);
    }
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    String before = words.size() < 2 ? "" : words.get(words.size() - 2);
    if (ABOUT.contains(last) || (last.equals("signature") && before.matches("method|function"))) {
      return false;
    }
    boolean isKey =
        last.equals("key")
            && (KINDS_OF_KEY.contains(before)
                || ((name.endsWith("_KEY") || words.contains("env"))
                    && !PLAIN_KEYS.contains(before)));
    // OpenTelemetry's session.id names a visit, and opens nothing. PWD is a directory.
    boolean isSession = before.equals("session") && last.equals("id") && !name.equals("session.id");
    return isKey
        || isSession
        || TELLING_PAIR.matcher(String.join(" ", words)).find()
        || (TELLING_LAST.matcher(last).matches() && !name.matches("(.*\\.)?(OLD)?PWD"))
        || words.stream().anyMatch(word -> TELLING.matcher(word).matches());
  }

  private static ImmutableSet<String> words(String text) {
    return ImmutableSet.copyOf(Splitter.on(' ').split(text));
  }

  private static final class Name {
    final byte[] bytes;
    final int hash;
    final boolean isSecret;
    final boolean isBeforeSecret;

    Name(byte[] bytes, int hash) {
      this.hash = hash;
      this.bytes = bytes;
      String text = new String(bytes, ISO_8859_1);
      isSecret = judge(text);
      isBeforeSecret = bytes.length <= LONGEST_SEGMENT && BEFORE_SECRET.matcher(text).matches();
    }
  }
}

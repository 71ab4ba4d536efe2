package io.chainstitch.wire.decode;

/**
 * The names of fields that hold credentials. It errs towards secrecy: a value lost costs little.
 */
final class SecretNames {
  private static final String[] PARTS = {
    "pass", "pwd", "secret", "token", "auth", "cookie", "session", "credential", "signature",
    "apikey", "api_key", "api-key", "accesskey", "access_key", "private", "jwt", "csrf", "nonce",
    "cvv", "cvc", "card_number", "cardnumber", "assertion"
  };
  private static final String[] WHOLE = {"key", "sig", "pin", "otp", "sid", "pw"};

  /** A bit for each letter that starts a part. */
  private static final int INITIALS = initials();

  private SecretNames() {}

  static boolean matches(Bytes name) {
    for (int at = 0; at < name.size() - 2; at++) {
      int unit = name.u8(at) | 0x20;
      if ((INITIALS >>> unit & 1) != 0) {
        for (String part : PARTS) {
          if (part.charAt(0) == unit && name.hasIgnoringCase(at, part)) {
            return true;
          }
        }
      }
    }
    for (int i = 0; name.size() <= 3 && i < WHOLE.length; i++) {
      if (name.isIgnoringCase(WHOLE[i])) {
        return true;
      }
    }
    return false;
  }

  private static int initials() {
    int bits = 0;
    for (String part : PARTS) {
      bits |= 1 << part.charAt(0);
    }
    return bits;
  }
}

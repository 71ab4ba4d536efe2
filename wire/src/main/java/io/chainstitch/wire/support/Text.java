package io.chainstitch.wire.support;

import io.chainstitch.call.Credentials;
import io.chainstitch.wire.decode.Bytes;

/** Looks at ASCII within bytes. */
public final class Text {
  /** A longer name of a table, a method or the like is cut. */
  public static final int MAX_NAME_BYTES = 200;

  private static final int MAX_DIGITS = 18;
  private static final String[] LOGINS = {"login", "logon", "signin", "signup", "register"};

  private Text() {}

  public static boolean isLetter(int unit) {
    return (unit | 0x20) >= 'a' && (unit | 0x20) <= 'z';
  }

  public static boolean isDigit(int unit) {
    return unit >= '0' && unit <= '9';
  }

  /** Whether all these bytes are there, and are printable ASCII. */
  public static boolean isPrintable(Bytes bytes, int offset, int length) {
    for (int at = 0; at < length; at++) {
      int unit = bytes.u8(offset + at);
      if (unit < ' ' || unit > '~') {
        return false;
      }
    }
    return true;
  }

  /** Whether these bytes could name a method or a command. */
  public static boolean isName(Bytes bytes, int offset, int length) {
    for (int at = 0; at < length; at++) {
      int unit = bytes.u8(offset + at);
      if (!isLetter(unit) && !isDigit(unit) && "_.:$-/".indexOf(unit) < 0) {
        return false;
      }
    }
    return length > 0 && length <= MAX_NAME_BYTES;
  }

  /** The number that is written between two offsets, or -1 if there is anything but digits. */
  public static long number(Bytes bytes, int from, int to) {
    long number = to > from && to - from <= MAX_DIGITS ? 0 : -1;
    for (int at = from; at < to && number >= 0; at++) {
      number = isDigit(bytes.u8(at)) ? 10 * number + bytes.u8(at) - '0' : -1;
    }
    return number;
  }

  /** FNV-1a, by which a name is known without keeping it. */
  public static long hash(Bytes name) {
    long hash = 0xCBF29CE484222325L;
    for (int at = 0; at < name.size(); at++) {
      hash = (hash ^ name.u8(at)) * 0x100000001B3L;
    }
    return hash;
  }

  /** The offset past the zero that ends the string at this offset, or else the size. */
  public static int afterZero(Bytes bytes, int offset) {
    int zero = bytes.indexOf(0, offset);
    return zero < 0 ? bytes.size() : zero + 1;
  }

  /** Whether a method of this name may take or give a credential, where arguments have no names. */
  public static boolean handlesSecrets(Bytes method) {
    for (int at = 0; at < method.size(); at++) {
      for (String word : LOGINS) {
        if ((method.u8(at) | 0x20) == word.charAt(0) && method.hasIgnoringCase(at, word)) {
          return true;
        }
      }
    }
    return isSecretName(method);
  }

  /** Whether a part of a key such as {@code session:17} says that a credential is stored there. */
  public static boolean isSecretKey(Bytes key) {
    int start = 0;
    for (int at = 0; at <= key.size(); at++) {
      if (at == key.size() || key.u8(at) == ':' || key.u8(at) == '/') {
        boolean isWord = isLetter(key.u8(start)) && isLetter(key.u8(at - 1));
        if (key.hasIgnoringCase(start, "sess")
            || (isWord && Credentials.isName(key.array(), key.from() + start, key.from() + at))) {
          return true;
        }
        start = at + 1;
      }
    }
    return false;
  }

  /** Whether a field of this name holds a credential. */
  public static boolean isSecretName(Bytes name) {
    return Credentials.isName(name.array(), name.from(), name.to());
  }
}

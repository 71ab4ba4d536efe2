package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** Turns values into clues, so that nobody without the key can try a guess against a clue. */
public final class ClueKey implements Serializable {
  /** For clues that do not outlive a command. The same input then gives the same chains. */
  public static final ClueKey UNSTORED = of("");

  private static final long serialVersionUID = 1L;

  private final String secret;

  /** Made on first use, since most commands need none and SHA-256 is slow to load. */
  private transient @Nullable HashFunction sipHash;

  private ClueKey(String secret) {
    this.secret = secret;
  }

  public static ClueKey of(String secret) {
    return new ClueKey(secret);
  }

  /** A secret for {@link #of}, which its maker keeps with its state. */
  public static String newSecret() {
    byte[] bytes = new byte[16];
    new SecureRandom().nextBytes(bytes);
    return BaseEncoding.base16().encode(bytes);
  }

  /** The 16 bits that stand for a value, given its {@link Values#hashAt hash}. */
  public int clueOf(long hash) {
    HashFunction keyed = sipHash;
    if (keyed == null) {
      ByteBuffer key = ByteBuffer.wrap(Hashing.sha256().hashString(secret, UTF_8).asBytes());
      keyed = Hashing.sipHash24(key.getLong(), key.getLong());
      sipHash = keyed;
    }
    return keyed.hashLong(hash).asInt() & 0xFFFF;
  }
}

package io.chainstitch.wire.redis;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.support.Text;
import io.chainstitch.wire.support.Vocabulary;

/** Tells Redis by a command. A reply can look like one, so the word must be known or come first. */
public final class Redis implements Protocol {
  static final int LONGEST_COMMAND = 32;

  /** The usual ones. Any other is read too, once the connection is known to be Redis's. */
  static final Vocabulary COMMANDS =
      new Vocabulary(
          "GET SET DEL UNLINK EXISTS EXPIRE PEXPIRE EXPIREAT PEXPIREAT PERSIST TTL PTTL TYPE KEYS"
              + " SCAN RENAME MGET MSET SETEX PSETEX SETNX GETSET GETEX GETDEL APPEND STRLEN INCR"
              + " INCRBY INCRBYFLOAT DECR DECRBY SETBIT GETBIT HGET HSET HSETNX HMGET HMSET HGETALL"
              + " HDEL HEXISTS HINCRBY HKEYS HVALS HLEN HSCAN LPUSH RPUSH LPOP RPOP BLPOP BRPOP"
              + " LRANGE LLEN LREM LTRIM LINDEX LMOVE BLMOVE RPOPLPUSH BRPOPLPUSH SADD SREM SPOP"
              + " SMEMBERS SISMEMBER SCARD SSCAN ZADD ZREM ZRANGE ZREVRANGE ZRANGEBYSCORE ZSCORE"
              + " ZCARD ZCOUNT ZINCRBY ZRANK ZREMRANGEBYSCORE ZPOPMIN BZPOPMIN ZSCAN XADD XREAD"
              + " XREADGROUP XACK XRANGE PFADD PFCOUNT GEOADD PUBLISH SUBSCRIBE PSUBSCRIBE"
              + " SSUBSCRIBE UNSUBSCRIBE PUNSUBSCRIBE SUNSUBSCRIBE MULTI EXEC DISCARD WATCH UNWATCH"
              + " EVAL EVALSHA SCRIPT FCALL PING ECHO AUTH HELLO SELECT QUIT RESET CLIENT CLUSTER"
              + " COMMAND CONFIG ACL INFO DBSIZE FLUSHDB FLUSHALL READONLY ASKING SENTINEL MIGRATE"
              + " MONITOR REPLCONF PSYNC SYNC");

  /** As plain lines these also start talks in POP3, SMTP, FTP, IRC, NATS and others. */
  private static final Vocabulary AMBIGUOUS =
      new Vocabulary("AUTH QUIT TYPE INFO HELLO SELECT RESET CLIENT SUBSCRIBE PUBLISH SYNC");

  private static final Vocabulary MECHANISMS =
      new Vocabulary("PLAIN LOGIN CRAM-MD5 DIGEST-MD5 XOAUTH2 NTLM GSSAPI TLS SSL");

  @Override
  public String name() {
    return "redis";
  }

  @Override
  public Match recognize(Flow in) {
    if (in.u8(0) == '-' && in.isOpening() && isRefusal(in)) {
      return Match.SERVER;
    } else if (in.u8(0) != '*') {
      return isInline(in, in.isOpening() && !isOfMail(in)) ? Match.CLIENT : Match.NO;
    }
    int nameAt = nameAt(in);
    if (nameAt < 0) {
      return Match.NO;
    }
    String command = COMMANDS.find(in, nameAt, in.indexOf('\r', nameAt) - nameAt);
    // A subscription is confirmed in the form of its command.
    boolean isKnown =
        !command.isEmpty() && (in.isLikelyFromClient() || !command.endsWith("SUBSCRIBE"));
    return isKnown || in.isFromClient() ? Match.CLIENT : Match.NO;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new RedisDecoder(conversation);
  }

  static boolean isRefusal(Bytes in) {
    return in.has(0, "-ERR max number of clients") || in.has(0, "-DENIED Redis");
  }

  /** Where the name stands in an array that starts like a command, or -1. */
  static int nameAt(Bytes in) {
    int sizeAt = in.indexOf('\n', 0) + 1;
    if (in.u8(0) != '*' || Text.number(in, 1, sizeAt - 2) < 1 || in.u8(sizeAt) != '$') {
      return -1;
    }
    int nameAt = in.indexOf('\n', sizeAt) + 1;
    long size = Text.number(in, sizeAt + 1, nameAt - 2);
    boolean isName =
        size <= LONGEST_COMMAND
            && Text.isLetter(in.u8(nameAt))
            && Text.isName(in, nameAt, (int) size)
            && in.has(nameAt + (int) size, "\r\n");
    return isName ? nameAt : -1;
  }

  /** Whether a known command stands on a line of its own, in a form that nothing else has. */
  static boolean isInline(Flow in, boolean takesAmbiguous) {
    int length = 0;
    while (length < LONGEST_COMMAND && Text.isLetter(in.u8(length))) {
      length++;
    }
    String command = COMMANDS.find(in, 0, length);
    int end = command.isEmpty() || in.u8(length) > ' ' ? -1 : in.indexOf('\n', 0);
    if (end < 0 || !in.startsTurn() || (in.u8(in.size() - 1) != '\n' && !in.isOpening())) {
      return false;
    }
    end -= in.u8(end - 1) == '\r' ? 1 : 0;
    boolean isHttp = in.has(0, "GET /") || in.u8(end - 4) == '/';

    return !isHttp
        && !(in.has(0, "get ") || in.has(0, "incr ") || in.has(0, "decr ") || isStore(in, end))
        && (takesAmbiguous || AMBIGUOUS.find(in, 0, length).isEmpty());
  }

  private static boolean isOfMail(Bytes in) {
    int length = in.indexOf('\r', 0) - "auth ".length();
    return in.hasIgnoringCase(0, "quit")
        || (in.hasIgnoringCase(0, "auth")
            && (length <= 0 || !MECHANISMS.find(in, "auth ".length(), length).isEmpty()));
  }

  /** memcached's commands are in lower case, and those that store end in three numbers. */
  private static boolean isStore(Bytes in, int end) {
    int flagsAt = in.indexOf(' ', in.indexOf(' ', 0) + 1) + 1;
    int timeAt = in.indexOf(' ', flagsAt) + 1;
    return (in.has(0, "set ") || in.has(0, "append "))
        && timeAt < end
        && Text.number(in, flagsAt, timeAt - 1) >= 0
        && !Text.isLetter(in.u8(timeAt));
  }
}

package io.chainstitch.wire.memcached;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a reply must know of its request. */
final class Asked {
  private static final Asked UNKNOWN = new Asked();

  boolean isQuiet;
  boolean isRead;
  boolean isSecret;

  /** A hash of what its reply repeats: an opaque token or the key. */
  long token;

  static Asked of(Exchange exchange) {
    Object asked = exchange.attachment();
    return asked instanceof Asked ? (Asked) asked : UNKNOWN;
  }

  /** The exchange that a reply answers, after the quiet ones that it passes over have ended. */
  static @Nullable Exchange answered(Conversation conversation, Flow in, Predicate<Exchange> fits) {
    Exchange exchange = conversation.answered(in);
    while (exchange != null && of(exchange).isQuiet && !fits.test(exchange)) {
      // A client waits to learn of a miss, and does not wait for a write.
      exchange.status(Exchange.OK, false).end(of(exchange).isRead ? in.timeUs() : 0);
      exchange = conversation.answered(in);
    }
    return exchange;
  }

  /** No answer is no failure for these. Nothing shows their outcome, so they have no status. */
  static void endQuiet(Conversation conversation) {
    for (Exchange next = conversation.oldest(); next != null; ) {
      Exchange exchange = next;
      next = next.newer();
      if (of(exchange).isQuiet && !exchange.isReplied()) {
        exchange.end(exchange.startUs());
      }
    }
  }

  void addKey(Exchange exchange, Bytes key) {
    isSecret |= Text.isSecretKey(key);
    if (!isSecret) {
      Contents.key(exchange.requestValues(), Values.TOP, key);
    }
  }

  void addItem(Values values, Bytes item, long size) {
    if (!isSecret && (item.size() == size || item.u8(0) == '{')) {
      Contents.any(values, Scalars.at(-1), item);
    }
  }
}

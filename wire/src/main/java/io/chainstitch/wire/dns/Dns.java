package io.chainstitch.wire.dns;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.decode.Protocol;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;
import org.jspecify.annotations.Nullable;

/** A call's operation is the type that it asks for. The name is a value, as a key would be. */
public final class Dns implements Protocol {
  private static final int HEADER_BYTES = 12;
  private static final int SIZE_BYTES = 2;
  private static final int KEPT_BYTES = 512;
  private static final int MAX_LABEL_BYTES = 63;
  private static final int MAX_NAME_BYTES = 255;
  private static final int IS_REPLY = 0x8000;
  private static final int WANTS_RECURSION = 0x0100;

  /** A query may ask for recursion, and for DNSSEC's checks or none. */
  private static final int QUERY_FLAGS = WANTS_RECURSION | 0x0030;

  private static final int NO_SUCH_NAME = 3;
  private static final int NETBIOS_NAME = 32;

  private static final ImmutableList<String> OUTCOMES =
      ImmutableList.of(Exchange.OK, "FORMERR", "SERVFAIL", "NXDOMAIN", "NOTIMP", "REFUSED");
  private static final ImmutableMap<Integer, String> TYPES =
      ImmutableMap.<Integer, String>builder()
          .putAll(ImmutableMap.of(1, "A", 2, "NS", 5, "CNAME", 6, "SOA", 12, "PTR"))
          .putAll(ImmutableMap.of(15, "MX", 16, "TXT", 28, "AAAA", 33, "SRV", 35, "NAPTR"))
          .putAll(ImmutableMap.of(43, "DS", 48, "DNSKEY", 64, "SVCB", 65, "HTTPS", 251, "IXFR"))
          .putAll(ImmutableMap.of(252, "AXFR", 255, "ANY", 257, "CAA"))
          .buildOrThrow();

  @Override
  public String name() {
    return "dns";
  }

  @Override
  public Match recognize(Flow in) {

    return startsQuery(in) ? Match.CLIENT : Match.NO;
  }

  @Override
  public Match recognizeDatagram(Flow in) {
    return isQuery(in) ? Match.CLIENT : Match.NO;
  }

  @Override
  public Decoder decoder(Conversation conversation) {
    return new Messages(conversation);
  }

  private static boolean startsQuery(Bytes in) {
    return in.u16(SIZE_BYTES + 4) == 1
        && SIZE_BYTES + in.u16(0) <= in.size()
        && isQuery(new Bytes().wrap(in, SIZE_BYTES, in.u16(0)));
  }

  private static boolean isQuery(Bytes message) {
    int flags = message.u16(2);
    int typeAt = (flags & ~QUERY_FLAGS) == 0 && message.u16(6) == 0 ? typeAt(message) : -1;
    int others = message.u16(8) + message.u16(10);
    if (typeAt < 0 || others > 3 || (others == 0) != (typeAt + 4 == message.size())) {
      return false;
    }
    // Multicast DNS, LLMNR and NetBIOS ask a whole network in this form, and often get no answer.
    boolean isOneLabel = typeAt == HEADER_BYTES + message.u8(HEADER_BYTES) + 2;
    boolean isLocal =
        (flags == 0 && (isOneLabel || message.u16(0) == 0))
            || (isOneLabel && message.u8(HEADER_BYTES) == NETBIOS_NAME);
    int kind = message.u16(typeAt + 2);
    return !isLocal && (kind == 1 || kind == 3 || kind == 255);
  }

  /** Where the type of the only question stands, or -1. */
  private static int typeAt(Bytes message) {
    int at = HEADER_BYTES;
    while (message.u8(at) > 0 && message.u8(at) <= MAX_LABEL_BYTES) {
      at += 1 + message.u8(at);
    }
    boolean isWhole = message.u8(at) == 0 && at + 5 <= message.size();
    return message.u16(4) == 1 && isWhole && at <= HEADER_BYTES + MAX_NAME_BYTES ? at + 1 : -1;
  }

  private static final class Messages extends Framed {
    private final Bytes part = new Bytes();
    private boolean isKnown;
    private boolean isDatagrams;

    Messages(Conversation conversation) {
      super(conversation, KEPT_BYTES);
    }

    @Override
    protected long size(Flow in) {
      // It starts at the query that was recognized, which has its size before it only over TCP.
      isDatagrams = isKnown ? isDatagrams : isQuery(in);
      isKnown = true;
      if (isDatagrams) {
        return in.size();
      }
      return in.size() < SIZE_BYTES
          ? MORE
          : in.u16(0) < HEADER_BYTES ? INVALID : SIZE_BYTES + in.u16(0);
    }

    @Override
    public boolean resumes(Flow in) {
      return isDatagrams
          || (in.isFromClient()
              ? startsQuery(in)
              : (in.size() == SIZE_BYTES && in.startsTurn())
                  || ((in.u16(4) & IS_REPLY) != 0 && conversation.find(in.u16(2)) != null));
    }

    @Override
    protected @Nullable Exchange request(Bytes message, Flow in) {
      message.skip(isDatagrams ? 0 : SIZE_BYTES);
      int typeAt = typeAt(message);
      Exchange earlier = conversation.find(message.u16(0));
      // A client that asks again has waited since the first time.
      if (typeAt < 0 || (message.u16(2) & IS_REPLY) != 0 || isAbout(earlier, message)) {
        return null;
      }
      String type = TYPES.get(message.u16(typeAt));
      Exchange exchange = conversation.begin(in, message.u16(0)).attach(question(message));
      exchange.operation(type == null ? "TYPE" + message.u16(typeAt) : type);
      byte[] name = new byte[Math.max(0, typeAt - HEADER_BYTES - 2)];
      System.arraycopy(message.array(), message.from() + HEADER_BYTES + 1, name, 0, name.length);
      for (int dot = message.u8(HEADER_BYTES); dot < name.length; ) {
        int next = dot + 1 + name[dot];
        name[dot] = '.';
        dot = next;
      }
      exchange.requestValues().add(Scalars.at(0), name, 0, name.length);
      exchange.requestValues().add(Scalars.at(1), name, 0, message.u8(HEADER_BYTES));
      return null;
    }

    @Override
    protected @Nullable Exchange reply(Bytes message, Flow in) {
      message.skip(isDatagrams ? 0 : SIZE_BYTES);
      Exchange exchange = conversation.find(message.u16(0));
      // A refusal need not repeat the question.
      boolean fits = message.u16(4) == 0 || isAbout(exchange, message);
      if (exchange == null || (message.u16(2) & IS_REPLY) == 0 || !fits) {
        return null;
      }
      int code = message.u8(3) & 0xF;
      // A resolver tries each domain of its search list, so an unknown name is routine.
      return exchange.status(
          code < OUTCOMES.size() ? OUTCOMES.get(code) : Integer.toString(code),
          code != 0 && code != NO_SUCH_NAME);
    }

    private boolean isAbout(@Nullable Exchange exchange, Bytes message) {
      return exchange != null && question(message).equals(exchange.attachment());
    }

    /** A hash of the name, in any case, and the type. */
    private Integer question(Bytes message) {
      part.wrap(message, HEADER_BYTES, typeAt(message) + 2L - HEADER_BYTES);
      int hash = 0;
      for (int at = 0; at < part.size(); at++) {
        hash = 31 * hash + (Text.isLetter(part.u8(at)) ? part.u8(at) | 0x20 : part.u8(at));
      }
      return hash;
    }
  }
}

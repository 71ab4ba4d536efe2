package io.chainstitch.wire.http;

import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Decoder;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Protocol;

/** Steps over HAProxy's PROXY header, of either version. The caller stays the proxy. */
public final class ProxyHeader implements Decoder {
  public static final Protocol PROTOCOL =
      new Protocol() {
        @Override
        public String name() {
          return "PROXY";
        }

        @Override
        public Match recognize(Flow in) {
          if (in.has(0, "PROXY TCP") || in.has(0, "PROXY UNKNOWN") || in.has(0, SIGNATURE)) {
            return Match.CLIENT;
          }
          boolean mayBe = in.isOpening() && (in.u8(0) == 'P' || in.u8(0) == '\r');
          return mayBe && in.size() < BINARY_HEADER_BYTES ? Match.MORE : Match.NO;
        }

        @Override
        public Decoder decoder(Conversation conversation) {
          return new ProxyHeader(conversation);
        }
      };

  private static final String SIGNATURE = "\r\n\r\n\0\r\nQUIT\n";
  private static final int BINARY_HEADER_BYTES = 16;

  private final Conversation conversation;

  private ProxyHeader(Conversation conversation) {
    this.conversation = conversation;
  }

  @Override
  public void request(Flow in) {
    boolean isText = in.u8(0) == 'P';
    int size = isText ? in.indexOf('\n', 0) + 1 : BINARY_HEADER_BYTES + in.u16(14);
    if (!conversation.isHandedOver() && (isText ? size > 0 : in.size() >= BINARY_HEADER_BYTES)) {
      in.skip(size);
      conversation.handOver();
    }
  }

  @Override
  public void reply(Flow in) {}

  @Override
  public boolean resumes(Flow in) {
    return true;
  }

  @Override
  public void lostPlace(Flow in, long missingBytes) {
    conversation.handOver();
  }
}

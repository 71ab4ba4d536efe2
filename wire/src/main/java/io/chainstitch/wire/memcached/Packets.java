package io.chainstitch.wire.memcached;

import com.google.common.base.Splitter;
import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Conversation;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.decode.Framed;
import io.chainstitch.wire.support.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The binary protocol. Its commands get the names of their text forms. */
final class Packets extends Framed {
  private static final int HEADER_BYTES = 24;
  private static final int KEPT_BYTES = 1 << 10;
  private static final int REQUEST = 0x80;
  private static final int RESPONSE = 0x81;
  private static final int MAX_KEY_BYTES = 250;
  private static final int MAX_BODY_BYTES = 1 << 30;
  private static final int STATS = 0x10;

  /** By opcode. A quiet one ends in an exclamation mark. */
  private static final List<String> COMMANDS =
      Splitter.on(' ')
          .splitToList(
              "get set add replace delete incr decr quit flush_all get! noop version get get! append"
                  + " prepend stats set! add! replace! delete! incr! decr! quit! flush_all! append!"
                  + " prepend! verbosity touch gat gat! ? auth auth auth gat gat!");

  Packets(Conversation conversation) {
    super(conversation, KEPT_BYTES);
  }

  static boolean startsRequest(Bytes in) {
    int keyAt = HEADER_BYTES + in.u8(4);
    return isHeader(in, REQUEST)
        && in.u8(1) < COMMANDS.size()
        && in.u16(6) == 0
        && in.u8(4) % Integer.BYTES == 0
        && (in.u16(2) > 0 ? Text.isPrintable(in, keyAt, in.u16(2)) : in.size() == keyAt);
  }

  private static boolean isHeader(Bytes in, int magic) {
    return in.u8(0) == magic
        && in.size() >= HEADER_BYTES
        && in.u16(2) <= MAX_KEY_BYTES
        && in.u8(5) == 0
        && in.u32(8) >= in.u16(2) + in.u8(4)
        && in.u32(8) < MAX_BODY_BYTES;
  }

  @Override
  protected long size(Flow in) {
    if (in.size() < HEADER_BYTES) {
      return MORE;
    }
    return isHeader(in, in.isFromClient() ? REQUEST : RESPONSE)
        ? HEADER_BYTES + in.u32(8)
        : INVALID;
  }

  @Override
  public void silence() {
    Asked.endQuiet(conversation);
  }

  @Override
  public void close(boolean hasClosed) {
    Asked.endQuiet(conversation);
  }

  @Override
  protected @Nullable Exchange request(Bytes packet, Flow in) {
    String command = packet.u8(1) < COMMANDS.size() ? COMMANDS.get(packet.u8(1)) : "?";
    if (command.startsWith("quit")) {
      return null;
    }
    Asked asked = new Asked();
    asked.isQuiet = command.endsWith("!");
    asked.isRead = command.startsWith("g");
    asked.isSecret = command.equals("auth");
    asked.token = token(packet);
    String name = asked.isQuiet ? command.substring(0, command.length() - 1) : command;
    Exchange exchange = conversation.begin(in).operation(name.equals("?") ? "command" : name);
    asked.addKey(exchange.attach(asked), new Bytes().wrap(packet, keyAt(packet), packet.u16(2)));
    addItem(packet, asked, exchange.requestValues());
    return null;
  }

  @Override
  protected @Nullable Exchange reply(Bytes packet, Flow in) {
    long token = token(packet);
    Exchange exchange = Asked.answered(conversation, in, open -> Asked.of(open).token == token);
    if (exchange == null || Asked.of(exchange).token != token) {
      return null;
    } else if (packet.u8(1) == STATS && packet.u16(2) > 0) {
      // Each figure has a packet, and one with no key ends them.
      exchange.replied();
      return null;
    }
    int status = packet.u16(6);
    if (status == 0 && Asked.of(exchange).isRead) {
      addItem(packet, Asked.of(exchange), exchange.replyValues());
    }
    // A key that is missing or taken, an item not stored, and a login's next step are no failures.
    boolean failed = status > 2 && status != 5 && status != 0x21;
    return exchange.status(failed ? Integer.toString(status) : Exchange.OK, failed);
  }

  /** The opcode and the opaque number. */
  private static long token(Bytes packet) {
    return packet.u32(12) << Byte.SIZE | packet.u8(1);
  }

  private static int keyAt(Bytes packet) {
    return HEADER_BYTES + packet.u8(4);
  }

  private static void addItem(Bytes packet, Asked asked, Values values) {
    int itemAt = keyAt(packet) + packet.u16(2);
    long size = HEADER_BYTES + packet.u32(8) - itemAt;
    packet.skip(itemAt);
    asked.addItem(values, packet, size);
  }
}

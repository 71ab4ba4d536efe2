package io.chainstitch.formats.pcap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MICROSECONDS;

import com.google.common.primitives.Ints;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.call.Ip;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.wire.CaptureReader;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.packet.Packets;
import io.chainstitch.wire.transport.Ends;

/** pcap and pcapng. A call runs from its request's first packet to its reply's last. */
public final class PcapFormat implements Format {
  /** The code of the note that names a server whose traffic gave no calls. */
  public static final String UNREAD = "unread";

  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "pcap";
  }

  @Override
  public boolean readsMessages() {
    return false;
  }

  @Override
  public boolean recognizes(String head) {
    return head.length() >= Integer.BYTES
        && Packets.isMagic(Ints.fromByteArray(head.getBytes(ISO_8859_1)));
  }

  @Override
  public Decoder decoder(CallBuilder call, Outcomes outcomes) {
    String given = call.settings().localAddress();
    Ip local = given == null ? null : Ip.parse(given);
    return input -> {
      CaptureReader reader = new CaptureReader(local, new Calls(call, outcomes));
      outcomes.capturing(reader::counts);
      reader.read(input.stream());
    };
  }

  /** A record's line is the number of the packet that ended it. */
  private static final class Calls implements CaptureReader.Listener {

    private final CallBuilder call;
    private final Outcomes outcomes;

    Calls(CallBuilder call, Outcomes outcomes) {
      this.call = call;
      this.outcomes = outcomes;
    }

    @Override
    public void call(Exchange exchange, Ends ends, long packet) {
      call.begin(packet).id(exchange.id(ends.clientPort));
      call.untrimmed(ends.client, ends.server).dstPort(ends.serverPort);
      call.start(exchange.startUs(), MICROSECONDS).end(exchange.endUs(), MICROSECONDS);
      call.protocol(exchange.protocol()).connection(ends.connection).wireId(exchange.wireId());
      call.operation(exchange.operation());
      call.requestId(exchange.requestId()).traceId(exchange.traceId());
      call.details().dstService(exchange.serverName());
      if (!exchange.status().isEmpty()) {
        call.details().status(exchange.status()).error(exchange.failed());
      }

      exchange.copyValuesTo(call.values(), call.replyValues());
      try {
        call.emit();
      } catch (InvalidCallException e) {
        broken(packet, e.reason());
      }
    }

    @Override
    public boolean wantsValues() {
      return call.settings().wantsClues();
    }

    @Override
    public void unread(String message) {
      outcomes.note(UNREAD, message);
    }

    @Override
    public void note(String message) {
      outcomes.note(message);
    }

    @Override
    public void broken(long packet, String reason) {
      outcomes.reject(packet, reason, new byte[0]);
    }
  }
}

package io.chainstitch.formats.pcap;

import com.google.common.collect.ImmutableSet;
import io.chainstitch.formats.Operations;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * HTTP/2 and gRPC: a stream is a call, and ends when the server ends it or either end resets it.
 */
final class Http2 extends Dialog {
  private static final int DATA = 0;
  private static final int HEADERS = 1;
  private static final int RESET = 3;
  private static final int PUSH_PROMISE = 5;
  private static final int CONTINUATION = 9;
  private static final int END_STREAM = 1;
  private static final int FRAME_HEADER_BYTES = 9;

  /** Its entry in the static table of header compression. */
  private static final int STATUS_200 = 0x88;

  /** What tshark prints for a header that was defined before the capture began. */
  private static final String UNKNOWN = "<unknown>";

  /** The statuses that blame the server, as HTTP's 5xx do. */
  private static final ImmutableSet<String> GRPC_FAILURES =
      ImmutableSet.of("2", "4", "12", "13", "14", "15");

  private long lastStream;

  Http2(Listener listener) {
    super(listener);
  }

  /** The request that asked for the upgrade is answered as stream 1. */
  void continueFrom(Dialog http1) {
    http1.takeAll().forEach(exchange -> keep(1, exchange));
  }

  /** Whether the data starts with a frame of headers that says 200, which only a server sends. */
  static boolean startsWithReply(Dissection packet) {
    String start = packet.start(FRAME_HEADER_BYTES + 1);
    return start.length() > FRAME_HEADER_BYTES
        && start.charAt(0) == 0
        && (start.charAt(1) << 8 | start.charAt(2)) + FRAME_HEADER_BYTES <= packet.length
        && start.charAt(3) == HEADERS
        && start.charAt(FRAME_HEADER_BYTES - 1) % 2 == 1
        && start.charAt(FRAME_HEADER_BYTES) == STATUS_200;
  }

  @Override
  void request(Dissection packet, long beganUs) {
    read(packet, beganUs, true);
  }

  @Override
  void reply(Dissection packet) {
    read(packet, packet.timeUs, false);
  }

  private void read(Dissection packet, long beganUs, boolean isFromClient) {
    List<String> types = packet.all(TsharkField.HTTP2_TYPE);
    List<String> flags = packet.all(TsharkField.HTTP2_FLAGS);
    List<String> streams = packet.all(TsharkField.HTTP2_STREAM);
    Iterator<String> counts = packet.all(TsharkField.HTTP2_HEADER_COUNT).iterator();
    Iterator<String> names = packet.all(TsharkField.HTTP2_NAME).iterator();
    Iterator<String> values = packet.all(TsharkField.HTTP2_VALUE).iterator();
    for (int i = 0; i < types.size(); i++) {
      long type = Dissection.parse(types.get(i));
      long stream = Dissection.parse(at(streams, i));
      Map<String, String> headers = new HashMap<>();
      if ((type == HEADERS || type == CONTINUATION || type == PUSH_PROMISE) && counts.hasNext()) {
        for (long left = Dissection.parse(counts.next()); left > 0 && names.hasNext(); left--) {
          headers.put(names.next(), values.hasNext() ? values.next() : "");
        }
        headers.values().removeIf(UNKNOWN::equals);
      }
      if (isFromClient && type == HEADERS && stream > lastStream) {
        lastStream = stream;
        open(stream, packet, i == 0 ? beganUs : packet.timeUs);
      }
      Exchange exchange = find(stream);
      if (exchange == null) {
        continue;
      }
      if (type == RESET) {
        exchange.setStatus("reset", true);
        end(stream, packet.timeUs);
      } else if (isFromClient) {
        readRequest(headers, exchange);
      } else if (type == HEADERS || type == CONTINUATION || type == DATA) {
        readReply(headers, exchange);
        exchange.repliedUs = packet.timeUs;
        if ((Dissection.parse(at(flags, i)) & END_STREAM) != 0) {
          end(stream, packet.timeUs);
        }
      }
    }
  }

  private static void readRequest(Map<String, String> headers, Exchange exchange) {
    String path = headers.getOrDefault(":path", "");
    if (path.startsWith("/")) {
      boolean isGrpc = headers.getOrDefault("content-type", "").startsWith("application/grpc");
      String request = (headers.getOrDefault(":method", "") + " " + path).trim();
      exchange.operation = isGrpc ? path.substring(1) : Operations.normalize(request);
    }
    exchange.traceId = headers.getOrDefault("x-request-id", exchange.traceId);
  }

  private static void readReply(Map<String, String> headers, Exchange exchange) {
    String grpc = headers.get("grpc-status");
    String http = headers.get(":status");
    if (grpc != null) {
      exchange.setStatus(grpc, GRPC_FAILURES.contains(grpc));
    } else if (http != null) {
      exchange.setStatus(http, Dissection.parse(http) >= 500);
    }
  }
}

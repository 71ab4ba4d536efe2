package io.chainstitch.formats.zipkin;

import static io.chainstitch.formats.spans.Message.field;
import static java.util.concurrent.TimeUnit.MICROSECONDS;

import com.google.common.collect.ImmutableList;
import com.google.common.net.InetAddresses;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.spans.Message;
import io.chainstitch.formats.spans.Message.Field;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.formats.spans.SpanDecoder;
import io.chainstitch.formats.spans.SpanFormat;
import io.chainstitch.join.Span.Kind;
import java.net.InetAddress;
import java.net.UnknownHostException;

/**
 * Lists of spans in Zipkin's version 2. The numbers are those of {@code zipkin.proto}. A shared id
 * needs no flag: the join sees it.
 */
public final class ZipkinFormat extends SpanFormat {
  private static final long serialVersionUID = 1L;

  private static final Field SPANS = field(1);
  private static final Field TRACE_ID = field(1, "traceId");
  private static final Field PARENT_ID = field(2, "parentId");
  private static final Field ID = field(3, "id");
  private static final Field KIND = field(4, "kind");
  private static final Field NAME = field(5, "name");
  private static final Field TIMESTAMP = field(6, "timestamp");
  private static final Field DURATION = field(7, "duration");
  private static final Field LOCAL_ENDPOINT = field(8, "localEndpoint");
  private static final Field REMOTE_ENDPOINT = field(9, "remoteEndpoint");
  private static final Field ANNOTATIONS = field(10, "annotations");
  private static final Field TAGS = field(11, "tags");
  private static final Field OF_VERSION_ONE = field(0, "binaryAnnotations", "endpoint");

  private static final Field SERVICE = field(1, "serviceName");
  private static final Field IPV4 = field(2, "ipv4");
  private static final Field IPV6 = field(3, "ipv6");
  private static final Field PORT = field(4, "port");

  private static final ImmutableList<Kind> KINDS =
      ImmutableList.of(Kind.UNSTATED, Kind.CLIENT, Kind.SERVER, Kind.MESSAGING, Kind.MESSAGING);

  public ZipkinFormat() {
    super("zipkin", "traceId");
  }

  @Override
  public boolean recognizes(String head) {
    return head.contains("\"traceId\"") && head.contains("\"localEndpoint\"");
  }

  @Override
  protected void read(Message record, SpanDecoder out) throws InvalidCallException {
    if (record.highestField() > 1) {
      throw new InvalidCallException("unparsable: it is not Zipkin's ListOfSpans");
    }
    if (record.has(OF_VERSION_ONE)
        || record.all(ANNOTATIONS).stream().anyMatch(event -> event.has(OF_VERSION_ONE))) {
      throw new InvalidCallException("the span is in Zipkin's version 1; export version 2");
    }
    for (Message in : record.isBinary() ? record.all(SPANS) : ImmutableList.of(record)) {
      out.add(in, span -> fill(in, span));
    }
  }

  private static void fill(Message in, SpanBuilder span) throws InvalidCallException {
    Message local = in.child(LOCAL_ENDPOINT);
    Message remote = in.child(REMOTE_ENDPOINT);
    span.ids(in.id(TRACE_ID), in.id(ID), in.id(PARENT_ID))
        .name(in.text(NAME))
        .kind(in.text(KIND), KINDS)
        .lasting(in.time(TIMESTAMP, MICROSECONDS), in.duration(DURATION, MICROSECONDS))
        .ranIn(local.text(SERVICE), address(local))
        .peer(remote.text(SERVICE), address(remote))
        .ports(local.text(PORT), remote.text(PORT));
    in.readTags(TAGS, span.tags());
  }

  private static String address(Message endpoint) throws InvalidCallException {
    Field given = endpoint.text(IPV4).isEmpty() ? IPV6 : IPV4;
    if (!endpoint.isBinary() || endpoint.text(given).isEmpty()) {
      return endpoint.text(given);
    }
    byte[] bytes = endpoint.child(given).raw();
    try {
      return InetAddresses.toAddrString(InetAddress.getByAddress(bytes));
    } catch (UnknownHostException e) {
      throw new InvalidCallException("an endpoint's address is " + bytes.length + " bytes long");
    }
  }
}

package io.chainstitch.formats.zipkin;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.net.InetAddresses;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.spans.FieldCursor;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.formats.spans.SpanDecoder;
import io.chainstitch.join.Span.Kind;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.function.BiConsumer;

/** The numbers are those of {@code zipkin.proto}. A shared id needs no flag: the join sees it. */
final class ZipkinDecoder extends SpanDecoder {
  private static final int LIST_SPANS = 1;

  private static final int TRACE_ID = 1;
  private static final int PARENT_ID = 2;
  private static final int ID = 3;
  private static final int KIND = 4;
  private static final int NAME = 5;
  private static final int TIMESTAMP = 6;
  private static final int DURATION = 7;
  private static final int LOCAL_ENDPOINT = 8;
  private static final int REMOTE_ENDPOINT = 9;
  private static final int TAGS = 11;

  private static final int ENDPOINT_SERVICE = 1;
  private static final int ENDPOINT_IPV4 = 2;
  private static final int ENDPOINT_IPV6 = 3;

  private static final ImmutableList<Kind> KINDS =
      ImmutableList.of(Kind.UNSTATED, Kind.CLIENT, Kind.SERVER, Kind.MESSAGING, Kind.MESSAGING);

  ZipkinDecoder(CallBuilder call, Outcomes outcomes) {
    super(call, outcomes, ImmutableSet.of("traceId"));
  }

  @Override
  protected void read(JsonNode record) throws InvalidCallException {
    if (record.has("binaryAnnotations") || record.at("/annotations/0").has("endpoint")) {
      throw new InvalidCallException("the span is in Zipkin's version 1; export version 2");
    }
    add(record, span -> fill(record, span));
  }

  @Override
  protected void read(FieldCursor list) throws InvalidCallException {
    while (list.next()) {
      if (list.field() != LIST_SPANS) {
        throw new InvalidCallException("unparsable: it is not Zipkin's ListOfSpans");
      }
    }
    for (FieldCursor spans = list.again(); spans.next(); ) {
      FieldCursor fields = spans.inside();
      add(fields::message, span -> fill(fields, span));
    }
  }

  private static void fill(JsonNode in, SpanBuilder span) throws InvalidCallException {
    span.traceId(text(in, "traceId"));
    span.id(text(in, "id"));
    span.parentId(text(in, "parentId"));
    span.kind(text(in, "kind"));
    span.name(text(in, "name"));
    span.start(Times.FROM_PROGRAM.time("timestamp", text(in, "timestamp"), MICROSECONDS));
    span.duration(Times.FROM_PROGRAM.duration("duration", text(in, "duration"), MICROSECONDS));
    endpoint(in.path("localEndpoint"), span::ranIn);
    endpoint(in.path("remoteEndpoint"), span::peer);
    JsonNode tags = in.path("tags");
    tags.fieldNames().forEachRemaining(key -> span.tag(key, text(tags, key)));
  }

  private static void endpoint(JsonNode in, BiConsumer<String, String> serviceAndAddress) {
    String ipv4 = text(in, "ipv4");
    serviceAndAddress.accept(text(in, "serviceName"), ipv4.isEmpty() ? text(in, "ipv6") : ipv4);
  }

  private static void fill(FieldCursor in, SpanBuilder span) throws InvalidCallException {
    while (in.next()) {
      switch (in.field()) {
        case TRACE_ID:
          span.traceId(in.hex());
          break;
        case PARENT_ID:
          span.parentId(in.hex());
          break;
        case ID:
          span.id(in.hex());
          break;
        case KIND:
          span.kind(in.number(), KINDS);
          break;
        case NAME:
          span.name(in.text());
          break;
        case TIMESTAMP:
          span.start(Exact.of(in.number(), MICROSECONDS));
          break;
        case DURATION:
          span.duration(Exact.of(in.number(), MICROSECONDS));
          break;
        case LOCAL_ENDPOINT:
          endpoint(in.inside(), span::ranIn);
          break;
        case REMOTE_ENDPOINT:
          endpoint(in.inside(), span::peer);
          break;
        case TAGS:
          span.tag(in.inside());
          break;
        default:
          break;
      }
    }
  }

  private static void endpoint(FieldCursor in, BiConsumer<String, String> serviceAndAddress)
      throws InvalidCallException {
    String service = "";
    String address = "";
    while (in.next()) {
      if (in.field() == ENDPOINT_SERVICE) {
        service = in.text();
      } else if (in.length() > 0
          && (in.field() == ENDPOINT_IPV4 || (in.field() == ENDPOINT_IPV6 && address.isEmpty()))) {
        address = address(in.copy());
      }
    }
    serviceAndAddress.accept(service, address);
  }

  private static String address(byte[] bytes) throws InvalidCallException {
    try {
      return InetAddresses.toAddrString(InetAddress.getByAddress(bytes));
    } catch (UnknownHostException e) {
      throw new InvalidCallException("an endpoint's address is " + bytes.length + " bytes long");
    }
  }
}

package io.chainstitch.formatter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Collections.singletonMap;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A record as one line of JSON for people and for {@code jq}. It is what the jobs write with {@code
 * --output-format json}, except that an edge record is flat and a reject has its payload as text
 * too.
 */
public final class ReadableJson {
  private ReadableJson() {}

  public static void writeLine(Message record, int partition, OutputStream out) throws IOException {
    if (record instanceof Wire.EdgeRecord) {
      out.write(flat((Wire.EdgeRecord) record, partition));
    } else if (record instanceof Wire.Reject) {
      String text = text(((Wire.Reject) record).getPayload());
      byte[] readable = ProtoJson.toJson(singletonMap("payload_text", text));
      out.write(ProtoJson.merged(ProtoJson.toJson(record), readable));
    } else {
      out.write(ProtoJson.toJson(record));
    }
    out.write('\n');
  }

  /** The address that a side is at, as it was sent; empty for any other edge record. */
  public static String ipOf(Wire.EdgeRecord record) {
    return record.hasSent() ? record.getSent().getSrcIp() : record.getReceived().getDstIp();
  }

  private static byte[] flat(Wire.EdgeRecord record, int partition) {
    FieldDescriptor kind =
        Wire.EdgeRecord.getDescriptor().findFieldByNumber(record.getKindCase().getNumber());
    Map<String, String> head = new LinkedHashMap<>();
    head.put("kind", kind == null ? "unknown" : kind.getName());
    if (record.hasSent() || record.hasReceived()) {
      head.put("ip", ipOf(record));
    }
    return ProtoJson.merged(
        ProtoJson.toJson(head),
        kind == null ? "{}".getBytes(UTF_8) : ProtoJson.toJson((Message) record.getField(kind)),
        ("{\"partition\":" + partition + "}").getBytes(UTF_8));
  }

  /** The bytes as UTF-8, with each byte that is not UTF-8 written like {@code \xff}. */
  private static String text(ByteString bytes) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = bytes.asReadOnlyByteBuffer();
    CharBuffer text = CharBuffer.allocate(bytes.size() * "\\xff".length());
    while (decoder.decode(in, text, true).isError()) {
      text.put(String.format("\\x%02x", in.get()));
    }
    return new String(text.array(), 0, text.position());
  }
}

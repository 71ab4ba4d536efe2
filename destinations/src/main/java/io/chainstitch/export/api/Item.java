package io.chainstitch.export.api;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.call.TagCursor;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.Wire.LinkedCall;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A record on its way to one destination, and what has become of it.
 *
 * <p>A call may have hundreds of tags, which as strings would be most of an export's work and
 * memory. So they stay in the bytes that they came in, and only the other fields are decoded.
 */
public final class Item {
  private static final byte[] NO_TAGS = {};

  private final Message fields;
  private final byte[] bytes;
  private final int tagsFrom;
  private final int tagsTo;
  private final long writtenAtMs;
  private String topic = "";
  private int partition;
  private long offset;
  private boolean settled;
  private @Nullable String refusal;

  /** A record that comes from no topic. */
  public Item(Message message, long writtenAtMs) {
    this.writtenAtMs = writtenAtMs;
    LinkedCall call = message instanceof LinkedCall ? (LinkedCall) message : null;
    fields = call == null ? message : call.toBuilder().clearTags().build();
    bytes = call == null ? NO_TAGS : TagCursor.of(call.getTagsMap()).array();
    tagsFrom = 0;
    tagsTo = bytes.length;
  }

  private Item(Message fields, byte[] bytes, int tagsFrom, int tagsTo, long writtenAtMs) {
    this.fields = fields;
    this.bytes = bytes;
    this.tagsFrom = tagsFrom;
    this.tagsTo = tagsTo;
    this.writtenAtMs = writtenAtMs;
  }

  /** A record in protobuf or JSON. It keeps the array. */
  public static Item read(Feed feed, byte[] value, long writtenAtMs) throws IOException {
    Item call = feed == Feed.CALLS ? readAroundTags(value, writtenAtMs) : null;
    return call != null ? call : new Item(ProtoJson.decode(value, feed.prototype()), writtenAtMs);
  }

  /** Null unless it is protobuf with its tags in one plain run, which is how the jobs write it. */
  private static @Nullable Item readAroundTags(byte[] value, long writtenAtMs) throws IOException {
    int from = 0;
    ByteReader in = new ByteReader(value);
    try {
      for (; in.hasMore(); from = in.position()) {
        int field = in.readVarInt();
        if (field == TagCursor.FIELD) {
          in.moveTo(from).skipAll(field);
          break;
        }
        in.skipValue(field);
      }
      if (!new TagCursor(value, from, in.position()).isRestPlain()) {
        return null;
      }
    } catch (MalformedBytesException e) {
      return null;
    }
    int to = in.position();
    LinkedCall.Builder call = LinkedCall.newBuilder().mergeFrom(value, 0, from);
    call.mergeFrom(value, to, value.length - to);
    return call.getTagsCount() == 0 ? new Item(call.build(), value, from, to, writtenAtMs) : null;
  }

  /** Says where in Kafka it was read. */
  public Item from(String ofTopic, int ofPartition, long atOffset) {
    topic = ofTopic;
    partition = ofPartition;
    offset = atOffset;
    return this;
  }

  /** Of the type of its {@link Feed}. A call's tags are decoded anew each time. */
  public Message message() {
    try {
      return tagsFrom == tagsTo
          ? fields
          : fields.toBuilder().mergeFrom(bytes, tagsFrom, tagsTo - tagsFrom).build();
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("tags that were checked cannot be read", e);
    }
  }

  /** The same, less a call's tags. */
  public Message fields() {
    return fields;
  }

  public TagCursor tags() {
    return new TagCursor(bytes, tagsFrom, tagsTo);
  }

  /** In protobuf. */
  public int sizeBytes() {
    return fields.getSerializedSize() + tagBytes();
  }

  /** The part of that which is not decoded. */
  public int tagBytes() {
    return tagsTo - tagsFrom;
  }

  /** When a job wrote it, by the wall clock. Of two results for one call, the later is better. */
  public long writtenAtMs() {
    return writtenAtMs;
  }

  public String topic() {
    return topic;
  }

  public int partition() {
    return partition;
  }

  public long offset() {
    return offset;
  }

  /** The server has it, so it does not come again if the rest of its batch fails. */
  public void accept() {
    settled = true;
  }

  /** The server will never take it, so it becomes a dead letter. */
  public void refuse(String reason) {
    settled = true;
    refusal = reason;
  }

  public boolean isSettled() {
    return settled;
  }

  public @Nullable String refusal() {
    return refusal;
  }
}

package io.chainstitch.formats.mapping;

import com.google.common.collect.ImmutableList;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.protobuf.Fields;
import io.chainstitch.formats.protobuf.Framing;
import io.chainstitch.options.SmallFile;
import io.chainstitch.options.YamlValue;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Protobuf of the user's own schema, which a descriptor set gives. */
final class ProtobufMessages implements RecordLayout {
  private static final long serialVersionUID = 1L;
  private static final int MAX_SET_BYTES = 4 << 20;

  private final byte[] descriptorSet;
  private final String messageName;
  private final @Nullable Framing framing;
  private final @Nullable String listPath;
  private transient @Nullable Descriptor type;

  ProtobufMessages(Path mapping, YamlValue given, @Nullable YamlValue records) {
    Map<String, YamlValue> keys =
        given.fields("key", ImmutableList.of("descriptor_set", "message", "framing"));
    YamlValue set = keys.get("descriptor_set");
    YamlValue message = keys.get("message");
    if (set == null || message == null) {
      throw given.error("protobuf needs descriptor_set and message");
    }
    byte[] bytes = set.parse(name -> read(mapping.resolveSibling(name)));
    Descriptor found = message.parse(set.parse(name -> new ProtobufSchema(bytes))::message);
    if (records != null
        && !isListOfMessages(records.parse(path -> ProtobufSchema.field(found, path)))) {
      throw records.error("records must be a repeated field of messages");
    }
    descriptorSet = bytes;
    type = found;
    messageName = found.getFullName();
    framing = Origin.choice(keys.get("framing"), Framing.values());
    listPath = records == null ? null : records.text();
  }

  @Override
  public void check(String name) {
    String first = name.replaceFirst("\\..*", "");
    Descriptor inner =
        listPath == null ? type() : ProtobufSchema.field(type(), listPath).getMessageType();
    boolean isOuter = inner.findFieldByName(first) == null && type().findFieldByName(first) != null;
    ProtobufSchema.field(isOuter ? type() : inner, name);
  }

  @Override
  public Format.Decoder decoder(MappedCalls calls, Outcomes outcomes) {
    calls.takeZeroForUnset();
    Framing.Handler handler =
        (number, bytes, from, length) ->
            calls.readTree(
                new JsonRecord(number, MessageTree.of(parse(bytes, from, length))), listPath);
    return input -> {
      if (framing != null) {
        framing.read(input, outcomes, handler);
      } else {
        readUnframed(input, outcomes, handler);
      }
    };
  }

  private void readUnframed(Input input, Outcomes outcomes, Framing.Handler handler)
      throws IOException {
    if (input.peek(0) == 0) {
      Framing.skipConfluentFrame(input);
    }
    long number = 1;
    do {
      int length = lengthOfMessage(input);
      if (length < 0) {
        outcomes.reject(number, unparsable(), input.copy(Framing.MAX_RECORD_BYTES));
        return;
      }
      Framing.take(input, length, number++, outcomes, handler);
    } while (input.has(1));
  }

  /**
   * A parser would merge messages that follow one another, and keep the last. Once a single field
   * comes again, the next message began where the numbers last fell. Negative if it is broken.
   */
  private int lengthOfMessage(Input input) throws IOException {
    Fields fields = new Fields(input, 0);
    Set<Integer> seen = new HashSet<>();
    int previous = 0;
    int fellAt = -1;
    for (int at = 0; ; at = fields.at()) {
      int number = fields.next() >>> 3;
      if (number == 0) {
        return fields.isBroken() ? fellAt : at;
      }
      fellAt = number < previous ? at : fellAt;
      FieldDescriptor field = type().findFieldByNumber(number);
      if (field != null && !field.isRepeated() && !seen.add(number)) {
        return number == previous || fellAt < 0 ? at : fellAt;
      }
      previous = number;
    }
  }

  private DynamicMessage parse(byte[] bytes, int from, int length) throws InvalidCallException {
    try {
      return DynamicMessage.newBuilder(type()).mergeFrom(bytes, from, length).buildPartial();
    } catch (InvalidProtocolBufferException e) {
      throw new InvalidCallException(unparsable());
    }
  }

  private String unparsable() {
    return "unparsable: not a "
        + messageName
        + " of up to 1 MB"
        + (framing == null ? "; if a length stands before each, give the mapping a framing" : "");
  }

  private Descriptor type() {
    // Threads that race here make equal descriptors, and each message keeps its own.
    Descriptor known = type == null ? new ProtobufSchema(descriptorSet).message(messageName) : type;
    type = known;
    return known;
  }

  private static boolean isListOfMessages(FieldDescriptor field) {
    return field.isRepeated()
        && !field.isMapField()
        && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE;
  }

  private static byte[] read(Path file) {
    return SmallFile.bytes(
        file.toString(),
        MAX_SET_BYTES,
        cause ->
            new IllegalArgumentException(SafeText.escape("cannot read " + file + ": " + cause)));
  }
}

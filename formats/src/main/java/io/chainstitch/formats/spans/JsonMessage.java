package io.chainstitch.formats.spans;

import static io.chainstitch.formats.json.JsonRecord.textOf;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.io.BaseEncoding;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A message in JSON. */
public final class JsonMessage implements Message {
  private final JsonNode object;

  JsonMessage(JsonNode object) {
    this.object = object;
  }

  /** The text under each key of an object. */
  public void forEach(BiConsumer<String, String> out) {
    object.properties().forEach(member -> out.accept(member.getKey(), textOf(member.getValue())));
  }

  @Override
  public int highestField() {
    return 0;
  }

  @Override
  public boolean has(Field field) {
    return !value(field).isMissingNode();
  }

  @Override
  public String text(Field field) {
    return textOf(value(field));
  }

  /** Tracers write hexadecimal, but protobuf's own JSON printers write Base64. */
  @Override
  public String id(Field field) {
    String id = text(field);
    if (!id.endsWith("=") || !BaseEncoding.base64().canDecode(id)) {
      return id;
    }
    byte[] bytes = BaseEncoding.base64().decode(id);
    return WireMessage.hex(bytes, 0, bytes.length);
  }

  @Override
  public @Nullable Exact time(Field field, TimeUnit unit) throws InvalidCallException {
    return Times.FROM_PROGRAM.time(field.names[0], text(field), unit);
  }

  @Override
  public @Nullable Exact duration(Field field, TimeUnit unit) throws InvalidCallException {
    return Times.FROM_PROGRAM.duration(field.names[0], text(field), unit);
  }

  @Override
  public JsonMessage child(Field field) {
    return new JsonMessage(value(field));
  }

  @Override
  public List<Message> all(Field field) {
    List<Message> all = new ArrayList<>();
    value(field).forEach(element -> all.add(new JsonMessage(element)));
    return all;
  }

  @Override
  public void readTags(Field field, Conventions tags) {
    JsonNode pairs = value(field);
    child(field).forEach(tags::tag);
    for (int i = 0; pairs.isArray() && i < pairs.size(); i++) {
      tags.tag(textOf(pairs.get(i).path("key")), textOf(pairs.get(i).path("value")));
    }
  }

  @Override
  public byte[] raw() {
    return object.toString().getBytes(UTF_8);
  }

  private JsonNode value(Field field) {
    for (String name : field.names) {
      if (object.hasNonNull(name)) {
        return object.get(name);
      }
    }
    return MissingNode.getInstance();
  }
}

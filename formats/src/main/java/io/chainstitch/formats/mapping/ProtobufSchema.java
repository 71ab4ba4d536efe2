package io.chainstitch.formats.mapping;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.WrappersProto;
import io.chainstitch.options.YamlValue;
import io.chainstitch.text.SafeText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The messages of a descriptor set. What is wrong throws {@link IllegalArgumentException}. */
final class ProtobufSchema {
  private static final String HOW =
      "; make it with protoc --include_imports --descriptor_set_out=FILE";

  private final Map<String, Descriptor> messages = new TreeMap<>();

  ProtobufSchema(byte[] descriptorSet) {
    Map<String, FileDescriptor> built = new HashMap<>();
    for (FileDescriptor known :
        Arrays.asList(
            TimestampProto.getDescriptor(),
            DurationProto.getDescriptor(),
            WrappersProto.getDescriptor())) {
      built.put(known.getName(), known);
    }
    try {
      // A set lists a file after those that it imports.
      for (FileDescriptorProto file : FileDescriptorSet.parseFrom(descriptorSet).getFileList()) {
        if (!built.containsKey(file.getName())) {
          FileDescriptor descriptor = FileDescriptor.buildFrom(file, importsOf(file, built));
          built.put(file.getName(), descriptor);
          add(descriptor.getMessageTypes());
        }
      }
    } catch (InvalidProtocolBufferException | DescriptorValidationException e) {
      throw new IllegalArgumentException("it is not a descriptor set" + HOW, e);
    }
    if (messages.isEmpty()) {
      throw new IllegalArgumentException("it describes no message" + HOW);
    }
  }

  /** By its full name, or without its package if only one has that name. */
  Descriptor message(String name) {
    Descriptor exact = messages.get(name);
    List<Descriptor> found =
        messages.values().stream()
            .filter(message -> message.getFullName().endsWith("." + name))
            .collect(Collectors.toList());
    if (exact == null && found.size() != 1) {
      throw new IllegalArgumentException(
          SafeText.escape(YamlValue.unknown("message", name, messages.keySet())));
    }
    return exact != null ? exact : found.get(0);
  }

  /** The field at a dotted path, which may go on into a map or to an element of a list. */
  static FieldDescriptor field(Descriptor message, String path) {
    int dot = path.indexOf('.');
    String name = dot < 0 ? path : path.substring(0, dot);
    FieldDescriptor field = message.findFieldByName(name);
    if (field == null) {
      List<String> names = new ArrayList<>();
      message.getFields().forEach(known -> names.add(known.getName()));
      throw new IllegalArgumentException(YamlValue.unknown("field", name, names));
    }
    String rest = dot < 0 || field.isMapField() ? null : within(field, path.substring(dot + 1));
    if (rest == null) {
      return field;
    }
    if (field.getJavaType() != FieldDescriptor.JavaType.MESSAGE
        || MessageTree.isOneValue(field.getMessageType())) {
      throw new IllegalArgumentException(name + " is a single value, with no field " + rest);
    }
    return field(field.getMessageType(), rest);
  }

  private static @Nullable String within(FieldDescriptor field, String path) {
    if (!field.isRepeated()) {
      return path;
    }
    if (!path.matches("\\d+(\\..+)?")) {
      throw new IllegalArgumentException(
          field.getName() + " is a list; name it under records, or step into it with .0");
    }
    return path.contains(".") ? path.substring(path.indexOf('.') + 1) : null;
  }

  private static FileDescriptor[] importsOf(
      FileDescriptorProto file, Map<String, FileDescriptor> built) {
    List<FileDescriptor> imports = new ArrayList<>();
    for (String name : file.getDependencyList()) {
      FileDescriptor imported = built.get(name);
      if (imported == null) {
        throw new IllegalArgumentException("it lacks " + SafeText.quote(name) + HOW);
      }
      imports.add(imported);
    }
    return imports.toArray(new FileDescriptor[0]);
  }

  private void add(List<Descriptor> types) {
    for (Descriptor type : types) {
      if (!type.getOptions().getMapEntry()) {
        messages.put(type.getFullName(), type);
        add(type.getNestedTypes());
      }
    }
  }
}

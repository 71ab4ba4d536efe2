package io.chainstitch.formats.mapping;

import com.google.common.collect.ImmutableList;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.options.YamlText;
import io.chainstitch.options.YamlValue;
import java.nio.file.Path;
import java.util.Map;

/** The format that a mapping describes. Once loaded, it refers to no file. */
public final class MappingFormat implements Format {
  private static final long serialVersionUID = 1L;
  private static final ImmutableList<String> KEYS =
      ImmutableList.of("fields", "only", "columns", "separator", "pattern", "protobuf", "records");

  private final String name;
  private final RecordLayout layout;
  private final Mapping mapping;

  private MappingFormat(String name, RecordLayout layout, Mapping mapping) {
    this.name = name;
    this.layout = layout;
    this.mapping = mapping;
  }

  /** Whatever is wrong with the file is a usage error that names its line. */
  public static MappingFormat load(Path file) {
    YamlValue root = YamlText.read(file, "the mapping");
    Map<String, YamlValue> keys = root.fields("key", KEYS);
    YamlValue fields = keys.get("fields");
    if (fields == null) {
      throw root.error("fields is missing");
    }
    RecordLayout layout = layout(file, keys);
    return new MappingFormat(
        file.toString(), layout, new Mapping(fields, keys.get("only"), layout));
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean keepsPorts() {
    return true;
  }

  @Override
  public Decoder decoder(CallBuilder call, Outcomes outcomes) {
    MappedCalls calls = new MappedCalls(mapping, call, outcomes);
    Decoder records = layout.decoder(calls, outcomes);
    return input -> {
      records.read(input);
      if (!input.isMessage()) {
        calls.noteWhatNoRecordHad();
      }
    };
  }

  private static RecordLayout layout(Path file, Map<String, YamlValue> keys) {
    keepApart(keys, "pattern", "protobuf", "columns", "records");
    keepApart(keys, "protobuf", "columns");
    keepApart(keys, "columns", "records");
    YamlValue columns = keys.get("columns");
    YamlValue separator = keys.get("separator");
    if (separator != null && columns == null) {
      throw separator.error("separator goes with columns; a header shows its own");
    }
    YamlValue pattern = keys.get("pattern");
    if (pattern != null) {
      return pattern.parse(LinePattern::new);
    }
    if (columns != null) {
      return new BareTable(columns, separator);
    }
    YamlValue protobuf = keys.get("protobuf");
    YamlValue records = keys.get("records");
    return protobuf != null
        ? new ProtobufMessages(file, protobuf, records)
        : new NamedValues(records == null ? null : records.text());
  }

  private static void keepApart(Map<String, YamlValue> keys, String one, String... others) {
    for (String other : others) {
      YamlValue value = keys.get(other);
      if (value != null && keys.containsKey(one)) {
        throw value.error(other + " does not go with " + one);
      }
    }
  }
}

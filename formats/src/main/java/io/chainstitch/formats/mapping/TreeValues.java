package io.chainstitch.formats.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.json.JsonRecord;
import org.jspecify.annotations.Nullable;

/** A JSON object or a protobuf message. What an element of a list lacks, its outer one may have. */
final class TreeValues implements Values {
  private final JsonRecord tree;
  private final @Nullable TreeValues outer;

  TreeValues(JsonRecord tree, @Nullable TreeValues outer) {
    this.tree = tree;
    this.outer = outer;
  }

  @Override
  public JsonNode at(String name) {
    JsonNode value = tree.at(name);
    return value.isMissingNode() && outer != null ? outer.at(name) : value;
  }

  /** The batch is left out: a record that is sent again in another batch is still a repeat. */
  @Override
  public void distinguish(CallBuilder call) {
    tree.forEachLeaf(call::distinguishBy);
  }
}

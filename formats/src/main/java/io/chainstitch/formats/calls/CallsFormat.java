package io.chainstitch.formats.calls;

import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.json.JsonRecords;
import io.chainstitch.formats.text.TableOrJson;

/** Chainstitch's own fields, as a table, JSON or protobuf. Which it is shows in the first bytes. */
public final class CallsFormat implements Format {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "calls";
  }

  @Override
  public boolean keepsPorts() {
    return true;
  }

  @Override
  public Decoder decoder(CallBuilder call, Outcomes outcomes) {
    CallRow row = new CallRow(call, outcomes);
    JsonCalls jsonCalls = new JsonCalls(row);
    Decoder text =
        new TableOrJson(
            (names, times) -> new CallColumns(names, times, row),
            "id,src_ip,dst_ip,start_at_ms,latency_msec",
            new JsonRecords(jsonCalls::isOwnKey, outcomes, jsonCalls),
            outcomes);
    ProtobufBatches protobuf = new ProtobufBatches(new ProtobufCalls(row, call), outcomes);
    return input -> {
      if (input.isText()) {
        text.read(input);
      } else if (!protobuf.readIfCalls(input)) {
        (input.isMessage() ? (Decoder) protobuf::readToSayWhyNot : text).read(input);
      }
    };
  }
}

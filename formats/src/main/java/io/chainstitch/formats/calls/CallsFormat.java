package io.chainstitch.formats.calls;

import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.json.JsonRecords;
import io.chainstitch.formats.text.TableOrJson;
import java.io.IOException;

/** Chainstitch's own fields, as a table, JSON or protobuf. Which it is shows in the first bytes. */
public final class CallsFormat implements Format {
  private static final long serialVersionUID = 1L;

  /** The tag of src_ip. Every call in protobuf has this byte, and no text has. */
  private static final int SRC_TAG = 0x12;

  private static final int SNIFFED_BYTES = 32_768;
  private static final int ENOUGH_TEXT_BYTES = 300;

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
      if (mayBeProtobuf(input) && protobuf.readIfCalls(input)) {
        return;
      }
      if (!input.isMessage() || isText(input)) {
        text.read(input);
      } else {
        protobuf.readToSayWhyNot(input);
      }
    };
  }

  /** On a pipe, it waits for no more than the first line of text. */
  private static boolean mayBeProtobuf(Input input) throws IOException {
    if (input.peek(0) == '{' && input.peek(1) == '"') {
      return false;
    }
    boolean sawLine = false;
    for (int at = 0; at < SNIFFED_BYTES; at++) {
      if (at >= input.buffered() && (sawLine || at > ENOUGH_TEXT_BYTES || !input.has(at + 1))) {
        break;
      }
      int unit = input.peek(at);
      if (unit == SRC_TAG) {
        return true;
      }
      sawLine |= unit == '\n' && at > Input.CONFLUENT_HEADER_BYTES + 1;
    }
    return false;
  }

  /** Whether a message that holds no call in protobuf is JSON, or has lines that may be a table. */
  private static boolean isText(Input input) throws IOException {
    int from = input.startsWithConfluentFrame() ? Input.CONFLUENT_HEADER_BYTES : 0;
    boolean hasLines = false;
    boolean isBlank = true;
    for (int at = from; at < Math.min(input.buffered(), SNIFFED_BYTES); at++) {
      int unit = input.peek(at);
      int first = unit == '"' ? input.peek(at + 1) : unit;
      if (isBlank && (first == '{' || first == '[')) {
        return true;
      }
      if (unit > 0 && unit < ' ' && unit != '\t' && unit != '\n' && unit != '\r') {
        return false;
      }
      hasLines |= !isBlank && unit == '\n';
      // A byte-order mark is made of high bytes.
      isBlank &= unit <= ' ' || (unit >= 0xBB && at < from + 3);
    }
    return hasLines;
  }
}

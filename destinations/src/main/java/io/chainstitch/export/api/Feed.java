package io.chainstitch.export.api;

import com.google.protobuf.Message;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.TrafficWire.TrafficTable;
import io.chainstitch.proto.Wire.LinkedCall;
import java.util.function.ToLongFunction;

/** One type of record that can be exported, and the topic that holds it. */
@SuppressWarnings("ImmutableEnumChecker") // Messages are immutable, and the functions pure.
public enum Feed {
  CALLS(Topic.RESULTS, LinkedCall.getDefaultInstance(), m -> ((LinkedCall) m).getEndAtMs()),
  CHAINS(
      Topic.CHAINS,
      Chain.getDefaultInstance(),
      m -> ((Chain) m).getStartAtMs() + ((Chain) m).getTotalMs()),
  FIGURES(Topic.METRICS, Figure.getDefaultInstance(), m -> ((Figure) m).getWindowEndMs() - 1),
  ALERTS(Topic.ALERTS, Alert.getDefaultInstance(), m -> ((Alert) m).getWindowEndMs() - 1),
  TRAFFIC(
      Topic.TRAFFIC,
      TrafficTable.getDefaultInstance(),
      m -> ((TrafficTable) m).getWindowEndMs() - 1);

  private final Topic topic;
  private final Message prototype;
  private final ToLongFunction<Message> endMs;

  Feed(Topic topic, Message prototype, ToLongFunction<Message> endMs) {
    this.topic = topic;
    this.prototype = prototype;
    this.endMs = endMs;
  }

  public Topic topic() {
    return topic;
  }

  public Message prototype() {
    return prototype;
  }

  /** The last moment of a record, by which {@code --from} and {@code --to} select it. */
  public long endMs(Message record) {
    return endMs.applyAsLong(record);
  }
}

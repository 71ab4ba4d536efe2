package io.chainstitch.kafka;

import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSink;
import org.apache.flink.streaming.api.operators.StreamSink;

/**
 * Has the sink flush just before a checkpoint. Flink serializes a failure from inside a checkpoint,
 * and then no longer sees that it was meant to end the job.
 */
final class FlushingSink extends StreamSink<Output> {
  private static final long serialVersionUID = 1L;

  private FlushingSink(ExactlyOnceSink sink) {
    super(sink);
  }

  /** What {@link DataStream#addSink} does, with this operator. */
  static DataStreamSink<Output> add(DataStream<Output> outputs, ExactlyOnceSink sink) {
    DataStreamSink<Output> added = new DataStreamSink<Output>(outputs, new FlushingSink(sink)) {};
    outputs.getExecutionEnvironment().addOperator(added.getTransformation());
    return added;
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) throws Exception {
    ((ExactlyOnceSink) userFunction).flush();
  }
}

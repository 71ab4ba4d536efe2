package io.chainstitch.flink;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.LatencyMarker;
import org.apache.flink.streaming.runtime.streamrecord.StreamElement;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;

/**
 * Takes one operator's side output and watermarks to another's subtasks, by the index in a parcel's
 * key. As in Flink, each channel keeps its order, and any may lag behind the others.
 */
public final class Channels<T> {
  private final Subtasks<T> to;
  private final List<Channel> all = new ArrayList<>();
  private long parcels;

  public Channels(Subtasks<T> from, Subtasks<T> to) throws Exception {
    this.to = to;
    for (var sender : from.all) {
      List<Channel> own = new ArrayList<>();
      for (int receiver = 0; receiver < to.all.size(); receiver++) {
        own.add(new Channel(receiver));
      }
      all.addAll(own);
      // The harness would keep side outputs apart from watermarks, and so lose their order.
      FieldUtils.writeField(sender.getOperator(), "output", new Tap(sender.getOutput(), own), true);
    }
  }

  /** Delivers at most so many elements, from channels at random. */
  public void deliver(Random random, int most) throws Exception {
    List<Channel> waiting = new ArrayList<>(all);
    for (int left = most; left > 0; left--) {
      waiting.removeIf(channel -> channel.elements.isEmpty());
      if (waiting.isEmpty()) {
        return;
      }
      waiting.get(random.nextInt(waiting.size())).deliver();
    }
  }

  /** How many have been sent. */
  public long parcels() {
    return parcels;
  }

  private final class Channel {
    final Queue<StreamElement> elements = new ArrayDeque<>();
    final int receiver;
    long watermarkMs = Long.MIN_VALUE;

    Channel(int receiver) {
      this.receiver = receiver;
    }

    void deliver() throws Exception {
      StreamElement element = elements.remove();
      if (element.isRecord()) {
        to.all.get(receiver).processElement(element.<Parcel>asRecord());
        return;
      }
      long beforeMs = leastWatermarkMs();
      watermarkMs = element.asWatermark().getTimestamp();
      if (leastWatermarkMs() > beforeMs) {
        to.all.get(receiver).processWatermark(leastWatermarkMs());
      }
    }

    private long leastWatermarkMs() {
      return all.stream()
          .filter(channel -> channel.receiver == receiver)
          .mapToLong(channel -> channel.watermarkMs)
          .min()
          .orElseThrow();
    }
  }

  private final class Tap implements Output<StreamRecord<T>> {
    private final Queue<Object> main;
    private final List<Channel> channels;

    Tap(Queue<Object> main, List<Channel> channels) {
      this.main = main;
      this.channels = channels;
    }

    @Override
    public void collect(StreamRecord<T> record) {
      main.add(new StreamRecord<>(record.getValue()));
    }

    @Override
    public <X> void collect(OutputTag<X> tag, StreamRecord<X> record) {
      Parcel parcel = Parcel.TYPE.serializer().copy((Parcel) record.getValue());
      channels.get(parcel.key()).elements.add(new StreamRecord<>(parcel));
      parcels++;
    }

    @Override
    public void emitWatermark(Watermark mark) {
      channels.forEach(channel -> channel.elements.add(mark));
    }

    @Override
    public void emitLatencyMarker(LatencyMarker marker) {}

    @Override
    public void close() {}
  }
}

package io.chainstitch.kafka;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.CallValidator;
import io.chainstitch.flink.Metrics;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Side;
import io.chainstitch.progress.Emitter;
import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.MarkerTable;
import io.chainstitch.progress.PartitionTime;
import io.chainstitch.progress.Progress;
import io.chainstitch.proto.Wire;
import io.chainstitch.time.TimeRange;
import java.io.IOException;
import org.apache.flink.metrics.Counter;
import org.jspecify.annotations.Nullable;

/** Makes events of the edge topic's records, and a partition's time of its markers. */
final class EdgeIntake implements Intake<EdgeEvent, EdgeIntake.Markers> {
  private final TimeRange range;
  private final Counter unreadable;
  private final DropLog drops = new DropLog();
  private long announcedFlushMs = Long.MIN_VALUE;
  private Wire.@Nullable Marker latestMarker;
  private Wire.@Nullable Marker announcedMarker;

  EdgeIntake(TimeRange range, Metrics metrics) {
    this.range = range;
    unreadable = metrics.counter("recordsUnreadable");
  }

  @Override
  public Markers newTime(ByteReader saved) {
    Markers markers = new Markers(saved);
    latestMarker = markers.table.latest() != null ? markers.table.latest() : latestMarker;
    return markers;
  }

  @Override
  public boolean read(
      InputRecord record, Markers markers, long frontierMs, long nowMs, Emitter<EdgeEvent> out) {
    byte[] value = record.value();
    EdgeEvent event;
    try {
      event = decode(value == null ? new byte[0] : value, markers.table);
    } catch (IOException e) {
      unreadable.inc();
      drops.dropped(record, "not an edge record; skipped", nowMs);
      return false;
    }
    if (event == null) {
      latestMarker = markers.table.latest();
    } else if (range.contains(event.timeMs())) {
      if (event.side() != null) {
        markers.latestMs = Math.max(markers.latestMs, event.timeMs());
      }
      out.emit(event, event.timeMs());
    }
    return true;
  }

  @Override
  public long allowedFrontierMs(Progress all, long nowMs) {
    return all.heldAtMs == Long.MAX_VALUE ? Long.MIN_VALUE : all.heldAtMs;
  }

  /**
   * A live detector's topic ends at another time on each partition, and only the least is whole.
   */
  @Override
  public boolean holdsWhenDone(Markers markers) {
    return markers.frontierMs() != Long.MIN_VALUE;
  }

  @Override
  public void beforeWatermark(Emitter<EdgeEvent> out) {
    Wire.Marker marker = latestMarker;
    if (marker != null
        && (announcedMarker == null
            || announcedMarker.getMaxLatencyMs() != marker.getMaxLatencyMs()
            || announcedMarker.getClockSkewMs() != marker.getClockSkewMs())) {
      announcedMarker = marker;
      out.emit(EdgeEvent.rule(marker.getMaxLatencyMs(), marker.getClockSkewMs()));
    }
  }

  @Override
  public void afterTick(Progress all, long frontierMs, Emitter<EdgeEvent> out) {
    if (all.flushed && all.heldAtMs == frontierMs && frontierMs > announcedFlushMs) {
      announcedFlushMs = frontierMs;
      out.emit(EdgeEvent.flush(announcedFlushMs), announcedFlushMs);
    }
  }

  /** Null for a marker, which goes into the table. */
  static @Nullable EdgeEvent decode(byte[] value, MarkerTable markers) throws IOException {
    Side side = Side.readIfLaidOut(value);
    if (side != null) {
      return checked(EdgeEvent.of(side));
    }
    Wire.EdgeRecord record = ProtoJson.decode(value, Wire.EdgeRecord.getDefaultInstance());
    if (record.hasSent()) {
      return checked(EdgeEvent.of(LinkedCall.side(Side.Role.SENT, record.getSent())));
    } else if (record.hasReceived()) {
      return checked(EdgeEvent.of(LinkedCall.side(Side.Role.RECEIVED, record.getReceived())));
    } else if (record.hasTally()) {
      return checked(EdgeEvent.of(record.getTally()));
    } else if (record.hasMarker() && MarkerTable.isValid(record.getMarker())) {
      markers.add(record.getMarker());
      return null;
    }
    throw new IOException("it holds no side, marker or tally");
  }

  private static EdgeEvent checked(EdgeEvent event) throws IOException {
    long limitMs = 2 * CallValidator.MAX_TIME_MS;
    if (event.timeMs() < -limitMs || event.timeMs() > limitMs) {
      throw new IOException("its time is out of range");
    }
    return event;
  }

  /** A partition's time, from its markers. */
  static final class Markers implements PartitionTime {
    private final MarkerTable table = new MarkerTable();

    /** The end of the latest side. */
    private long latestMs = Long.MIN_VALUE;

    private Markers(ByteReader saved) {
      while (saved.hasMore()) {
        table.add(saved.readMessage(Wire.Marker.parser()));
      }
    }

    @Override
    public long frontierMs() {
      return table.sealedBeforeMs();
    }

    @Override
    public void report(Progress progress) {
      progress.flushed &= table.isFlushed();
      if (latestMs != Long.MIN_VALUE) {
        progress.latestEnds.add(latestMs);
      }
    }

    @Override
    public String describe() {
      return table.describeSlowest() + ". Is the edge detector running, and moving?";
    }

    @Override
    public void writeTo(ByteWriter out) {
      table.markers().forEach(marker -> out.writeBytes(marker.toByteArray()));
    }
  }
}

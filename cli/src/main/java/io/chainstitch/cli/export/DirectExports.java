package io.chainstitch.cli.export;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.proto.Wire;
import java.util.ArrayList;
import java.util.List;

/**
 * Hands a command's records to its destinations, of which there may be none. Any thread may add.
 */
public final class DirectExports implements AutoCloseable {
  private final List<Lane> lanes = new ArrayList<>();

  DirectExports(List<Route> routes, long patienceMs, boolean isLive) {
    routes.forEach(route -> lanes.add(Lane.start(route, patienceMs, isLive)));
  }

  /** Whether any destination takes one of these. */
  public boolean wants(Feed... feeds) {
    for (Lane lane : lanes) {
      for (Feed feed : feeds) {
        if (lane.takes(feed)) {
          return true;
        }
      }
    }
    return false;
  }

  public void add(LinkedCall result) {
    if (!lanes.isEmpty() && wants(Feed.CALLS)) {
      try {
        add(Feed.CALLS, Wire.LinkedCall.parseFrom(result.toBytes()));
      } catch (InvalidProtocolBufferException e) {
        throw new IllegalStateException("a result is no message: " + result, e);
      }
    }
  }

  /** Waits while a destination is behind. Alerts must come in the order of their times. */
  public void add(Feed feed, Message record) {
    try {
      for (Lane lane : lanes) {
        lane.add(feed, record);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CommandFailure("interrupted", e);
    }
  }

  /** For a live stream, about once a second: sends what has gathered. */
  public void nudge() throws InterruptedException {
    for (Lane lane : lanes) {
      lane.nudge();
    }
  }

  /** The records of a live stream that found no room, because a destination was behind. */
  public long dropped() {
    return lanes.stream().mapToLong(Lane::dropped).sum();
  }

  /**
   * Waits until all is delivered, and says so on standard error.
   *
   * @return the command's status so far, unless an export's is worse
   */
  public int finish(int status) throws InterruptedException {
    for (Lane lane : lanes) {
      lane.end();
    }
    List<LaneOutcome> outcomes = new ArrayList<>();
    for (Lane lane : lanes) {
      outcomes.add(lane.await());
    }
    int own = LaneOutcome.report(outcomes);
    return own == ExitStatus.DONE ? status : own;
  }

  @Override
  public void close() {
    lanes.forEach(Lane::abandon);
  }
}

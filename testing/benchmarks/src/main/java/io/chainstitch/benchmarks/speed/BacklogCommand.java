package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.call.Call;
import io.chainstitch.cli.generate.Traffic;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LongSummaryStatistics;
import picocli.CommandLine.Command;

/**
 * Catching up with one slow partition. Four partitions get the whole backlog at once and the fifth
 * gets its share bit by bit, which is how a slow broker looks to its reader.
 */
@Command(name = "backlog", description = "Peak state while catching up with one partition slow.")
public final class BacklogCommand extends Scenario {
  /** The disorder and the longest latency: what the jobs hold anyway. */
  private static final int USUAL_S = 50;

  private static final int FILL_S = 80;
  private static final int STEADY_S = 20;
  private static final int SLOW_PARTITION_SPEED = 6;

  @Override
  void measure(ObjectNode figures) throws Exception {
    int backlogS = 10 * USUAL_S;
    Traffic traffic = new Traffic(standard((long) RATE * (2 * FILL_S + STEADY_S + backlogS)));
    try (Rig rig = newRig();
        CallsTopic input = new CallsTopic(rig, "backlog");
        Pipeline pipeline = rig.pipeline("chainstitch", input)) {
      pipeline.startShipped();
      LongSummaryStatistics steady = new LongSummaryStatistics();
      for (int second = 0; second < FILL_S + STEADY_S; second++) {
        for (int i = 0; i < RATE; i++) {
          input.send(traffic.next().call());
        }
        Thread.sleep(second < FILL_S - STEADY_S ? 200 : 1_000);
        if (second >= FILL_S) {
          steady.accept(pipeline.metric("bytesHeld"));
        }
      }
      Deque<Call> slow = new ArrayDeque<>();
      for (int i = 0; i < RATE * backlogS; i++) {
        Call call = traffic.next().call();
        if (i % CallsTopic.PARTITIONS == 0) {
          slow.add(call);
        } else {
          input.send(call, i % CallsTopic.PARTITIONS);
        }
      }
      LongSummaryStatistics catchingUp = new LongSummaryStatistics();
      while (pipeline.metric("callsAccepted") + pipeline.metric("callsLate") < input.sent()
          || !slow.isEmpty()) {
        for (int i = 0;
            i < SLOW_PARTITION_SPEED * RATE / CallsTopic.PARTITIONS && !slow.isEmpty();
            i++) {
          input.send(slow.remove(), 0);
        }
        Thread.sleep(1_000);
        catchingUp.accept(pipeline.metric("bytesHeld"));
        pipeline.requireHealthy();
      }
      input.flush();
      figures.put("backlog_calls", RATE * backlogS).put("calls_late", pipeline.metric("callsLate"));
      figures.put("edges_per_call", round(Throughput.edgesPerCall(pipeline)));
      figures.put("steady_state_mb", round(steady.getAverage() / 1e6));
      figures.put("peak_state_mb", round(catchingUp.getMax() / 1e6));
      figures.put("peak_to_steady", round(catchingUp.getMax() / steady.getAverage()));
    }
  }
}

package io.chainstitch.benchmarks.micro;

import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** The time to make one side at a host, as the calls in progress there grow in number. */
@State(Scope.Thread)
public class SweepBenchmark {
  private static final int CALLS = 10_000;
  private static final int LATENCY_MS = 200;

  /** About as many edges as each side has. */
  @Param({"1", "10", "100"})
  public int inProgress;

  private final List<Call> received = new ArrayList<>();
  private final List<Call> sent = new ArrayList<>();

  @Setup
  public void makeCalls() {
    SplittableRandom random = new SplittableRandom(1);
    long spanMs = (long) CALLS * LATENCY_MS / inProgress;
    for (int i = 0; i < CALLS; i++) {
      received.add(
          Call.of(
              Long.toHexString(random.nextLong()), "a", "b", random.nextLong(spanMs), LATENCY_MS));
      sent.add(Call.of(Long.toHexString(random.nextLong()), "b", "c", random.nextLong(spanMs), 1));
    }
    received.sort(Call.LIST_ORDER);
    sent.sort(Call.LIST_ORDER);
  }

  @Benchmark
  @OperationsPerInvocation(CALLS)
  public void parents(Blackhole sides) {
    Sweep sweep = Sweep.forParents(Rule.DEFAULT, received);
    sent.forEach(call -> sides.consume(sweep.sideOf(call)));
  }

  @Benchmark
  @OperationsPerInvocation(CALLS)
  public void children(Blackhole sides) {
    Sweep sweep = Sweep.forChildren(Rule.DEFAULT, sent);
    received.forEach(call -> sides.consume(sweep.sideOf(call)));
  }
}

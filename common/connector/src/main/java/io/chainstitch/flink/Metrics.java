package io.chainstitch.flink;

import java.util.function.LongSupplier;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;

/** An operator's own metrics, all in the group {@code chainstitch}. */
public final class Metrics {
  private final MetricGroup group;

  public Metrics(MetricGroup operator) {
    group = operator.addGroup("chainstitch");
  }

  public Counter counter(String name) {
    return group.counter(name);
  }

  public void gauge(String name, LongSupplier value) {
    group.<Long, Gauge<Long>>gauge(name, value::getAsLong);
  }
}

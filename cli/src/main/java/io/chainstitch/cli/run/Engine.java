package io.chainstitch.cli.run;

import io.chainstitch.call.Call;
import io.chainstitch.options.RuleOptions;
import org.jspecify.annotations.Nullable;

/** One of the two ways to link calls. Both give the same output. */
interface Engine extends AutoCloseable {
  /** Takes calls in reach order. Gives results in end order, and findings if they are wanted. */
  void run(RuleOptions rule, Iterable<Call> calls, Results results, @Nullable Findings findings)
      throws InterruptedException;

  @Override
  default void close() {}
}

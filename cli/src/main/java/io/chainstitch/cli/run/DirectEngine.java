package io.chainstitch.cli.run;

import io.chainstitch.analytics.DirectAnalytics;
import io.chainstitch.analytics.chain.DirectChains;
import io.chainstitch.call.Call;
import io.chainstitch.cli.Relay;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.options.RuleOptions;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One thread fetches the calls and links them, and another takes the results. */
final class DirectEngine implements Engine {
  @Override
  public void run(
      RuleOptions options, Iterable<Call> calls, Results results, @Nullable Findings findings) {
    Rule rule = options.rule();
    results.showProgress("linking");
    Consumer<LinkedCall> written = results::add;
    if (findings == null) {
      link(rule, calls, written);
      return;
    }
    if (!findings.needsFigures()) {
      DirectChains chains = new DirectChains(rule, findings::addChain);
      link(rule, calls, written.andThen(chains::add));
      chains.finish();
      return;
    }
    DirectAnalytics analytics =
        new DirectAnalytics(
            rule,
            findings.settings(),
            findings.rules(),
            findings::addChain,
            findings::addFigure,
            findings::addAlert);
    link(rule, calls, written.andThen(analytics::add));
    analytics.finish();
  }

  private static void link(Rule rule, Iterable<Call> calls, Consumer<LinkedCall> consumer) {
    try (Relay<LinkedCall> relay = new Relay<>(consumer, DirectEngine::idsIn)) {
      DirectLinker.link(rule, calls, relay);
      relay.finish();
    }
  }

  private static int idsIn(LinkedCall result) {
    return 3 + result.parentCount() + result.childCount();
  }
}

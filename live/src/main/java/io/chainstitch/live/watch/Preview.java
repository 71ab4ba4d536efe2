package io.chainstitch.live.watch;

import io.chainstitch.analytics.chain.DirectChains;
import io.chainstitch.page.Screen;
import io.chainstitch.proto.ChainWire.Chain;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Shows the newest chains long before they are final. */
final class Preview {
  /** At 5,000 calls a second, this is more than the longest call that the default rule links. */
  private static final int MOST_RECORDS = 125_000;

  /** So many are linked together while there are no models yet, to have enough to learn from. */
  private static final int TO_LEARN_FROM = 20_000;

  /** Calls on two clocks may stick out of their parents. */
  private static final long MARGIN_MS = 100;

  private final Linking linking;
  private final DirectChains exact;
  private final Screen screen;
  private final Deque<Heard> recent = new ArrayDeque<>();
  private long earliestNewEndMs = Long.MAX_VALUE;

  Preview(Linking linking, DirectChains exact, Screen screen) {
    this.linking = linking;
    this.exact = exact;
    this.screen = screen;
  }

  void add(Heard heard) {
    recent.add(heard);
    if (recent.size() > MOST_RECORDS) {
      recent.remove();
    }
    earliestNewEndMs = Math.min(earliestNewEndMs, heard.call().endMs());
  }

  /** Links anew all that the records since the last time can have changed. */
  void show() {
    long fromMs = changedFromMs();
    earliestNewEndMs = Long.MAX_VALUE;
    if (fromMs == Long.MAX_VALUE) {
      return;
    }
    List<Chain> chains = new ArrayList<>();
    DirectChains chaining =
        exact.trial(
            chain -> {
              if (chain.getStartAtMs() >= fromMs) {
                chains.add(chain);
              }
            });
    StreamLinker linker = new StreamLinker(linking, chaining::add);
    recent.stream().filter(it -> it.call().endMs() >= fromMs - MARGIN_MS).forEach(linker::add);
    linker.advanceTo(Long.MAX_VALUE);
    chaining.finish();
    screen.preview(fromMs, chains);
  }

  /** The root of a new call's chain ends no earlier than that call, so it is among these. */
  private long changedFromMs() {
    long completeMs = exact.completeBeforeMs();
    // A call that is not final yet may contain any that ended up to the longest latency before it.
    long reachMs = linking.rule().longestReachMs();
    while (!recent.isEmpty() && recent.element().call().endMs() + reachMs < completeMs) {
      recent.remove();
    }
    if (earliestNewEndMs == Long.MAX_VALUE) {
      return Long.MAX_VALUE;
    }
    long fromMs = Long.MAX_VALUE;
    int left = recent.size();
    int teaching = exact.hasModels() ? 0 : TO_LEARN_FROM;
    for (Heard heard : recent) {
      boolean teaches = left-- <= teaching;
      if (teaches || heard.call().endMs() >= earliestNewEndMs - MARGIN_MS) {
        fromMs = Math.min(fromMs, heard.call().startMs());
      }
    }
    return fromMs;
  }
}

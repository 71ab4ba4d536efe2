package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each call's likeliest parent, one {@linkplain Steps step} of some hosts at a time.
 *
 * <p>It keeps nothing between steps. Calls come in as entries of bytes, and those that it is not
 * done with go back as entries for a later step.
 */
public final class ParentChooser {
  /** What a step reads and writes. */
  public interface Store {
    @Nullable StoredModel model(String host);

    void saveModel(String host, StoredModel model);

    /** Files an entry for the step that holds this time. */
    void hold(long timeMs, Consumer<ByteWriter> entry);

    /** Hears of each received call that is held over, and so may yet be given a child. */
    default void staysOpen(Call parent) {}
  }

  private final Rule rule;
  private final Store store;
  private final Consumer<Choice> choices;
  private long heldFromMs;

  public ParentChooser(Rule rule, Store store, Consumer<Choice> choices) {
    this.rule = rule;
    this.store = store;
    this.choices = choices;
  }

  /**
   * Writes a side as an entry, to be filed under its call's start with its host's other entries.
   */
  public static void writeEntry(Side side, ByteWriter out) {
    if (side.role() == Side.Role.SENT) {
      Child.write(side, out);
    } else {
      Parent.write(side.call().withoutTags(), out);
    }
  }

  /**
   * Tries the step that starts at {@code stepMs} on its entries, which may be in any order. Calls
   * that end at {@code endedBeforeMs} or later are filed again untouched.
   *
   * @return the first end of a call that is held over, or {@link Long#MAX_VALUE} if none is. Any
   *     other call that a later choice names ends after the step.
   */
  public long step(long stepMs, List<ByteReader> entries, long endedBeforeMs) {
    long stepEndMs = stepMs + Steps.LENGTH_MS;
    Map<String, Attempt> hosts = new LinkedHashMap<>();
    Function<String, Attempt> attempt = host -> new Attempt(rule, host, stepEndMs);
    for (ByteReader in : entries) {
      while (in.hasMore()) {
        int kind = in.readByte();
        if (kind == Attempt.KIND) {
          hosts.computeIfAbsent(in.readString(), attempt).resume(in);
          continue;
        }
        HostCall call = HostCall.read(kind, in);
        long atHandMs = Steps.atHandMs(rule, call.call);
        if (atHandMs >= stepEndMs || call.call.endMs() >= endedBeforeMs) {
          store.hold(Math.max(stepMs, atHandMs), call::writeTo);
        } else {
          hosts.computeIfAbsent(call.host(), attempt).add(call);
        }
      }
    }
    heldFromMs = Long.MAX_VALUE;
    for (Attempt host : hosts.values()) {
      host.run(store, choices, call -> holdOver(call, stepEndMs));
    }
    return heldFromMs;
  }

  private void holdOver(HostCall held, long stepEndMs) {
    store.hold(stepEndMs, held::writeTo);
    heldFromMs = Math.min(heldFromMs, held.call.endMs());
    if (held instanceof Parent) {
      store.staysOpen(held.call);
    }
  }
}

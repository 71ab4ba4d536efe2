package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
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
  }

  private final Rule rule;
  private final Store store;
  private final Consumer<Choice> choices;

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
   * Runs the step that starts at {@code stepMs} on its entries, which may be in any order. Calls
   * that end at {@code endedBeforeMs} or later are filed again untouched.
   */
  public void step(long stepMs, List<ByteReader> entries, long endedBeforeMs) {
    long stepEndMs = stepMs + Steps.LENGTH_MS;
    Map<String, HostStep> hosts = new LinkedHashMap<>();
    for (ByteReader in : entries) {
      while (in.hasMore()) {
        if (in.readByte() == Child.KIND) {
          Child child = new Child(in);
          long dueMs = Steps.dueMs(rule, child.call);
          if (dueMs >= stepEndMs || child.call.endMs() >= endedBeforeMs) {
            store.hold(Math.max(stepMs, dueMs), child::writeTo);
          } else {
            host(hosts, child.call.srcHost(), stepEndMs).add(child);
          }
        } else {
          Parent parent = new Parent(in);
          long dueMs = Steps.dueMs(rule, parent.call);
          if (dueMs >= stepEndMs || parent.call.endMs() >= endedBeforeMs) {
            store.hold(Math.max(stepMs, dueMs), parent::writeTo);
          } else {
            host(hosts, parent.call.dstHost(), stepEndMs).add(parent);
          }
        }
      }
    }
    for (HostStep host : hosts.values()) {
      host.run(store, choices);
    }
  }

  private HostStep host(Map<String, HostStep> hosts, String host, long stepEndMs) {
    return hosts.computeIfAbsent(host, unused -> new HostStep(rule, host, stepEndMs));
  }
}

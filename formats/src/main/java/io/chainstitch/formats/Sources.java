package io.chainstitch.formats;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.ClueKey;
import io.chainstitch.options.SourceOptions;
import io.chainstitch.options.UsageException;
import java.io.Serializable;
import java.util.Objects;

/** The topics that a detector reads, each with its format. It refers to no file. */
public final class Sources implements Serializable {
  private static final long serialVersionUID = 1L;

  private final ImmutableMap<String, Format> formatsByTopic;
  private final ReadSettings settings;

  private Sources(ImmutableMap<String, Format> formatsByTopic, ReadSettings settings) {
    this.formatsByTopic = formatsByTopic;
    this.settings = settings;
  }

  /** Reads the mappings and the inventory now. With no {@code --source}, it is the calls topic. */
  public static Sources of(SourceOptions options, String callsTopic) {
    ImmutableMap.Builder<String, Format> formats = ImmutableMap.builder();
    options.formatsByTopic(callsTopic).forEach((topic, name) -> formats.put(topic, named(name)));
    return new Sources(formats.buildOrThrow(), ReadSettings.of(options.reading()));
  }

  /** The same, with the key for clues unless {@code --clue-key} gave one. */
  public Sources withMadeKey(ClueKey key) {
    return new Sources(formatsByTopic, settings.withMadeKey(key));
  }

  public ImmutableSet<String> topics() {
    return formatsByTopic.keySet();
  }

  public Format format(String topic) {
    return Objects.requireNonNull(formatsByTopic.get(topic), topic);
  }

  public boolean givesSpans() {
    return formatsByTopic.values().stream().anyMatch(Format::givesSpans);
  }

  public ReadSettings settings() {
    return settings;
  }

  public CallReader reader(String topic, Outcomes outcomes) {
    return new CallReader(format(topic), settings, outcomes);
  }

  /** A format that a topic can have. */
  public static Format named(String name) {
    Format format = Formats.named(name);
    if (!format.readsMessages()) {
      throw new UsageException(
          "--source cannot be " + name + ", which is for files; pipe it into chainstitch send");
    }
    return format;
  }
}

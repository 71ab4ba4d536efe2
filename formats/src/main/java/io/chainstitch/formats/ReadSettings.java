package io.chainstitch.formats;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableList;
import io.chainstitch.call.ClueKey;
import io.chainstitch.call.NamePattern;
import io.chainstitch.call.TagScreen;
import io.chainstitch.options.ReadOptions;
import io.chainstitch.options.ReadOptions.HostBy;
import io.chainstitch.options.Secret;
import io.chainstitch.options.UsageException;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How records become calls, whatever their format. It refers to no file but a secret's. */
public final class ReadSettings implements Serializable, Cloneable {
  public static final ReadSettings DEFAULT = of(new ReadOptions());

  private static final long serialVersionUID = 1L;
  private static final Supplier<ClueKey> PROCESS_KEY =
      Suppliers.memoize(() -> ClueKey.of(ClueKey.newSecret()));

  private final boolean keepsPorts;
  private final HostBy hostBy;

  private final ImmutableList<NamePattern> keptTags;
  private final ImmutableList<NamePattern> droppedTags;
  private final ImmutableList<Route> routes;
  private final @Nullable String localAddress;
  private final ZoneId timeZone;
  private final @Nullable Secret givenKey;
  private final Inventory inventory;
  private @Nullable ClueKey madeKey;
  private boolean wantsClues = true;

  private ReadSettings(ReadOptions options) {
    Path file = options.inventory();
    inventory = file == null ? Inventory.NONE : Inventory.load(file);
    keepsPorts = options.keepsPorts();
    hostBy = options.hostBy();
    keptTags = globs("--keep-tags", options.keptTags());
    droppedTags = globs("--drop-tags", options.droppedTags());
    routes = options.routes().stream().map(Route::new).collect(toImmutableList());
    localAddress = options.localAddress();
    timeZone = options.timeZone();
    givenKey = options.clueKey();
  }

  /** Reads the inventory now. */
  public static ReadSettings of(ReadOptions options) {
    return new ReadSettings(options);
  }

  /** The same, with the key to use unless {@code --clue-key} gave one. */
  public ReadSettings withMadeKey(ClueKey key) {
    ReadSettings settings = copy();
    settings.madeKey = key;
    return settings;
  }

  /** For a command that builds no chains, and so need not look at values. */
  public ReadSettings withoutClues() {
    ReadSettings settings = copy();
    settings.wantsClues = false;
    return settings;
  }

  public boolean wantsClues() {
    return wantsClues;
  }

  public Inventory inventory() {
    return inventory;
  }

  public HostBy hostBy() {
    return hostBy;
  }

  /** Of the machine that captured or logged, if the user gave it. */
  public @Nullable String localAddress() {
    return localAddress;
  }

  /** Of times that name none. */
  public ZoneId timeZone() {
    return timeZone;
  }

  boolean keepsPorts() {
    return keepsPorts;
  }

  List<Route> routes() {
    return routes;
  }

  TagScreen newTagScreen() {
    return new TagScreen(keptTags, droppedTags);
  }

  /** It reads a secret's file, so keep the result. With no key at all, the process makes one. */
  ClueKey clueKey() {
    if (givenKey != null) {
      return ClueKey.of(givenKey.reveal());
    }
    return madeKey != null ? madeKey : PROCESS_KEY.get();
  }

  private ReadSettings copy() {
    try {
      return (ReadSettings) clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  private static ImmutableList<NamePattern> globs(String option, List<String> texts) {
    try {
      return texts.stream().map(NamePattern::parse).collect(toImmutableList());
    } catch (IllegalArgumentException e) {
      throw new UsageException(option + ": " + e.getMessage());
    }
  }
}

package io.chainstitch.formats;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableMap;
import io.chainstitch.call.ClueKey;
import io.chainstitch.options.ReadOptions;
import io.chainstitch.options.ReadOptions.HostBy;
import io.chainstitch.options.Secret;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How records become calls, whatever their format. It refers to no file. */
public final class ReadSettings implements Serializable {
  public static final ReadSettings DEFAULT =
      new ReadSettings(false, Inventory.NONE, HostBy.SERVICE, ImmutableMap.of());

  private static final long serialVersionUID = 1L;

  private static final Supplier<ClueKey> PROCESS_KEY =
      Suppliers.memoize(() -> ClueKey.of(ClueKey.newSecret()));

  private final boolean ignorePorts;
  private final Inventory inventory;
  private final HostBy hostBy;
  private final ImmutableMap<Integer, String> decodeAs;
  private @Nullable Secret givenKey;
  private @Nullable ClueKey madeKey;

  public ReadSettings(
      boolean ignorePorts, Inventory inventory, HostBy hostBy, Map<Integer, String> decodeAs) {
    this.decodeAs = ImmutableMap.copyOf(decodeAs);
    this.ignorePorts = ignorePorts;
    this.inventory = inventory;
    this.hostBy = hostBy;
  }

  /** Reads the inventory now. */
  public static ReadSettings of(ReadOptions options, Map<Integer, String> decodeAs) {
    Path file = options.inventory();
    ReadSettings settings =
        new ReadSettings(
            options.ignorePorts(),
            file == null ? Inventory.NONE : Inventory.load(file),
            options.hostBy(),
            decodeAs);
    settings.givenKey = options.clueKey();
    return settings;
  }

  /** The same, with the key to use unless {@code --clue-key} gave one. */
  public ReadSettings withMadeKey(ClueKey key) {
    ReadSettings settings = new ReadSettings(ignorePorts, inventory, hostBy, decodeAs);
    settings.givenKey = givenKey;
    settings.madeKey = key;
    return settings;
  }

  public boolean ignorePorts() {
    return ignorePorts;
  }

  public Inventory inventory() {
    return inventory;
  }

  /** For captures: the protocol that is spoken on a port. */
  public ImmutableMap<Integer, String> decodeAs() {
    return decodeAs;
  }

  /** It reads a secret's file, so keep the result. With no key at all, the process makes one. */
  ClueKey clueKey() {
    if (givenKey != null) {
      return ClueKey.of(givenKey.reveal());
    }
    return madeKey != null ? madeKey : PROCESS_KEY.get();
  }

  public HostBy hostBy() {
    return hostBy;
  }
}

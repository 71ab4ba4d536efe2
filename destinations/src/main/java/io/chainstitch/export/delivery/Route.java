package io.chainstitch.export.delivery;

import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.api.Kind;
import io.chainstitch.http.Secrets;
import io.chainstitch.http.Target;
import io.chainstitch.options.UsageException;
import java.io.IOException;
import java.io.Serializable;
import java.util.EnumSet;
import java.util.Set;

/** One {@code --export}, read and ready to travel to wherever it runs. */
public final class Route implements Serializable {
  private static final long serialVersionUID = 1L;

  final String pipeline;
  final Destination.Factory factory;
  final Secrets secrets;
  final int maxBatchRecords;
  final int maxBatchBytes;
  private final String name;
  private final String label;
  private final Set<Feed> feeds;
  private final boolean rebuildsState;
  private final boolean checked;

  /** Throws {@link UsageException} if the target is wrong for its kind. */
  public Route(Kind kind, Target target, String pipeline) {
    this.pipeline = pipeline;
    String given = target.setting("name");
    if (given != null && !given.matches("[A-Za-z0-9_-]{1,60}")) {
      throw target.error("name must be 1 to 60 letters, digits, '_' or '-'");
    }
    name = given != null ? given : kind.name + "-" + target.hash().substring(0, 6);
    label = kind.name + " at " + target.origin();
    feeds = EnumSet.copyOf(kind.feeds);
    rebuildsState = kind.rebuildsState();
    maxBatchRecords = Math.max(1, target.count("batch", kind.maxBatchRecords));
    maxBatchBytes = kind.maxBatchBytes;
    checked = target.flag("check", true);
    factory = kind.setup.configure(target);
    secrets = target.secrets();
    target.checkNoOtherSettings();
  }

  /** Names its offsets, state and metrics. */
  public String name() {
    return name;
  }

  public Set<Feed> feeds() {
    return feeds;
  }

  /** Whether one instance must get every record, as for a channel's rate limit and digests. */
  public boolean isSingle() {
    return feeds.equals(EnumSet.of(Feed.ALERTS));
  }

  public boolean rebuildsState() {
    return rebuildsState;
  }

  /** Throws {@link UsageException} unless the server is there and takes the credentials. */
  public void check() {
    if (!checked) {
      return;
    }
    try (Exporter exporter = new Exporter(this, new byte[0], 0, new Deaf(), Clock.SYSTEM)) {
      exporter.check();
    } catch (IOException e) {
      throw new UsageException("cannot export to " + label + ": " + describe(e));
    }
  }

  String describe(IOException failure) {
    return secrets.scrub(failure.getMessage() == null ? failure.toString() : failure.getMessage());
  }

  /** Its kind and server, with no secret. */
  @Override
  public String toString() {
    return label;
  }

  /** A check has no records, and throws what is wrong. */
  private static final class Deaf implements Exporter.Listener {
    @Override
    public void refused(Item item, String reason) {}

    @Override
    public void warn(String problem) {}
  }
}

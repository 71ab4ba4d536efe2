package io.chainstitch.export.api;

import com.google.common.collect.Sets;
import io.chainstitch.http.Target;
import java.util.Set;

/** The KIND of {@code --export KIND=URL}. A new one is a package, and a line in {@code Kinds}. */
public final class Kind {
  /**
   * Reads the URL, its settings and the files that they name, where the command is typed. It makes
   * no connection. A setting that it does not ask for is reported as unknown.
   */
  public interface Setup {
    Destination.Factory configure(Target target);
  }

  public final String name;
  public final Setup setup;
  public final int maxBatchRecords;

  /** Counted as protobuf. A batch ends with the record that reaches this. */
  public final int maxBatchBytes;

  /** A feed whose topic is optional is read from when that topic exists. */
  public final Set<Feed> feeds;

  private boolean rebuildsState;

  public Kind(String name, Setup setup, int records, int bytes, Feed feed, Feed... more) {
    this.name = name;
    this.setup = setup;
    maxBatchRecords = records;
    maxBatchBytes = bytes;
    feeds = Sets.immutableEnumSet(feed, more);
  }

  /** Has a start with no saved state read the topics from their beginning, to rebuild it. */
  public Kind rebuildingState() {
    rebuildsState = true;
    return this;
  }

  public boolean rebuildsState() {
    return rebuildsState;
  }
}

package io.chainstitch.export.api;

import com.google.protobuf.Message;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.SuspectException;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/**
 * A connection to a server that takes records. One thread calls it, and may be kept waiting.
 *
 * <p>An {@link IOException} from any method means "not now": the call is repeated after a growing
 * pause, and nothing is lost. Its message is shown to the user.
 */
public interface Destination extends AutoCloseable {
  /** Travels to wherever the export runs, so it holds the contents of files and not their names. */
  interface Factory extends Serializable {
    /** Makes no connection yet. */
    Destination create(Context context);
  }

  /** What a destination is given. */
  interface Context {
    String pipeline();

    /** What {@link Destination#save} last gave before this start, or no bytes. */
    byte[] saved();

    long nowMs();

    /** Waits, as for a rate limit. The backlog stays in Kafka meanwhile. */
    void sleep(long ms) throws InterruptedException;

    /** Writes a dead letter for a record that was taken earlier and held. */
    void refuse(Message record, String reason);

    /** Tells of a problem that holds no record back. */
    void warn(String problem);
  }

  /** At submission, on an instance of its own: fails if the URL or the credentials are wrong. */
  void check() throws IOException;

  /** After a request has failed: fails unless the server takes one like it with no records. */
  default void probe(Feed feed) throws IOException {
    check();
  }

  /**
   * Delivers records of one feed, in order. A return accepts all that were not {@linkplain
   * Item#refuse refused}; one that is only held must be in what {@link #save} gives. After an
   * exception, those that were neither refused nor {@linkplain Item#accept accepted} come again.
   *
   * @throws RefusedException if the server will never take these records together. They come again
   *     in halves, until the one at fault is alone and becomes a dead letter
   * @throws SuspectException if they may be at fault, or too many
   */
  void send(Feed feed, List<Item> items) throws IOException;

  /**
   * Called about once a second between batches, with or without records.
   *
   * @param caughtUp whether all that the topics held a moment ago has been sent
   */
  default void tick(boolean caughtUp) throws IOException {}

  /** The input has ended: deliver whatever is held. An export that goes on never calls this. */
  default void finish() throws IOException {}

  /** A little state, stored with the offsets after each batch and tick. Start it with a version. */
  default byte[] save() {
    return new byte[0];
  }

  @Override
  void close();
}

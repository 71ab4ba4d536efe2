package io.chainstitch.export.channels;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.export.api.Destination;
import io.chainstitch.http.RefusedException;
import java.io.IOException;
import java.io.Serializable;

/** Carries one notice at a time to people. */
public interface Messenger extends AutoCloseable {
  /** Travels to wherever the export runs. */
  interface Factory extends Serializable {
    Messenger create(Destination.Context context, Notices notices);
  }

  /** Fails if the server or the credentials are wrong, as far as that shows with nothing sent. */
  void check() throws IOException;

  /**
   * Any other {@link IOException} has the same notice sent again later.
   *
   * @throws RefusedException if the server will never take this text
   */
  void deliver(Notice notice) throws IOException;

  /** Sends what some recipients have asked for later, and throws if they still do. */
  default void catchUp() throws IOException {}

  /** Saves what is owed to those. */
  default void writeTo(ByteWriter out) {}

  default void readFrom(ByteReader in) {}

  @Override
  void close();
}

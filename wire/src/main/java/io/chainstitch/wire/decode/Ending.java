package io.chainstitch.wire.decode;

/** Why a connection is followed no further. */
public enum Ending {
  CLIENT_CLOSED,
  SERVER_CLOSED,
  SERVER_RESET,
  /** It may still be open. */
  UNSEEN,
  /** The capture may lack what its server sent, so a missing reply means nothing. */
  INCOMPLETE;

  boolean hasClosed() {
    return this != UNSEEN && this != INCOMPLETE;
  }
}

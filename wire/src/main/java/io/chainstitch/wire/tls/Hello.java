package io.chainstitch.wire.tls;

import io.chainstitch.wire.decode.Bytes;

/** What the first message of either end says in the clear. */
final class Hello {
  static final int OF_CLIENT = 1;
  static final int OF_SERVER = 2;

  private static final int SERVER_NAME = 0;
  private static final int PROTOCOLS = 16;
  private static final int VERSIONS = 43;

  /** The message's header, a version and a random number. */
  private static final int FIXED_BYTES = 4 + 2 + 32;

  private static final int AES_256_GCM_SHA384 = 0x1302;

  String serverName = "";
  boolean hasHttp2;
  boolean hasOtherProtocol;

  /** Only a server's says these. */
  boolean isTls13;

  int hashBytes;

  Hello(Bytes message) {
    Bytes in = new Bytes().wrap(message, 0, 4 + message.u24(1));
    in.skip(FIXED_BYTES);
    in.skip(1 + in.u8(0));
    if (message.u8(0) == OF_CLIENT) {
      in.skip(2 + in.u16(0));
      in.skip(1 + in.u8(0));
    } else {
      hashBytes = in.u16(0) == AES_256_GCM_SHA384 ? 48 : 32;
      in.skip(3);
    }
    for (in.skip(2); in.size() >= 4; in.skip(4 + in.u16(2))) {
      Bytes extension = new Bytes().wrap(in, 4, in.u16(2));
      if (in.u16(0) == SERVER_NAME && extension.size() == 5 + extension.u16(3)) {
        String name = extension.text(5, extension.size());
        serverName = name.matches("[-\\w.]{1,253}") ? name : "";
      } else if (in.u16(0) == PROTOCOLS) {
        readProtocols(extension);
      } else if (in.u16(0) == VERSIONS) {
        isTls13 = extension.u16(0) == 0x0304;
      }
    }
  }

  private void readProtocols(Bytes list) {
    for (list.skip(2); !list.isEmpty(); list.skip(1 + list.u8(0))) {
      if (list.has(0, "\2h2")) {
        hasHttp2 = true;
      } else if (!list.has(1, "grpc-exp")) {
        hasOtherProtocol = true;
      }
    }
  }
}

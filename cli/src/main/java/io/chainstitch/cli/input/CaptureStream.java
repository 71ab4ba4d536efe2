package io.chainstitch.cli.input;

import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Formats;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Packets that a program is writing. */
record CaptureStream(String name, InputStream packets) implements Source {
  @Override
  public Format format() {
    return Formats.named("pcap");
  }

  @Override
  public void readWith(CallReader reader, @Nullable Charset encoding) {
    try {
      reader.readFile(packets, null);
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + name, e);
    }
  }
}

package io.chainstitch.cli.input;

import com.google.protobuf.ByteString;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.formats.CallReader;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.Wire;
import io.chainstitch.text.SafeText;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Shows the first rejected rows, counts them all, and keeps them all if asked to. */
final class Rejects implements AutoCloseable {
  private static final int SHOWN = 20;

  private final @Nullable OutputFile kept;
  private long count;

  Rejects(@Nullable Path file) {
    kept = file == null ? null : OutputFile.openPrivate(file);
  }

  void add(String file, long line, String reason, byte[] record) {
    if (++count <= SHOWN) {
      ProgressLine.println(SafeText.escape(file + ", line " + line + ": rejected: " + reason));
    }
    if (kept != null) {
      int keptBytes = Math.min(record.length, CallReader.REJECT_PAYLOAD_BYTES);
      Wire.Reject.Builder reject =
          Wire.Reject.newBuilder()
              .setReason(ByteString.copyFromUtf8(reason).toStringUtf8())
              .setFile(file)
              .setLine(line)
              .setPayload(ByteString.copyFrom(record, 0, keptBytes))
              .setSizeBytes(record.length);
      kept.write(ProtoJson.toJson(reject.build()));
      kept.write('\n');
    }
  }

  void reportTheRest() {
    if (count > SHOWN) {
      String hint = kept == null ? "; --rejects FILE keeps them all" : "";
      ProgressLine.println("... and " + (count - SHOWN) + " more" + hint);
    }
  }

  long count() {
    return count;
  }

  void commit() {
    if (kept != null) {
      kept.commit();
    }
  }

  @Override
  public void close() {
    if (kept != null) {
      kept.close();
    }
  }
}

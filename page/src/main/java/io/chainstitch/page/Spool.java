package io.chainstitch.page;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.process.CommandFailure;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Records put aside for a second pass. All but the last megabyte wait in a temporary file. */
final class Spool implements AutoCloseable {
  private static final int BLOCK_BYTES = 1 << 20;

  private final ByteWriter block = new ByteWriter();
  private @Nullable FileChannel file;
  private long blocksInFile;

  void add(Consumer<ByteWriter> writeRecord) {
    writeRecord.accept(block);
    if (block.size() >= BLOCK_BYTES) {
      try {
        moveBlockToFile();
      } catch (IOException e) {
        throw failure("write", e);
      }
    }
  }

  /** Calls the reader once for each record, which it must read to the end. */
  void forEach(Consumer<ByteReader> readRecord) {
    if (file != null) {
      try {
        // This leaves the file at its end again, ready for more.
        DataInputStream in = new DataInputStream(Channels.newInputStream(file.position(0)));
        for (long read = 0; read < blocksInFile; read++) {
          readAll(new ByteReader(in.readNBytes(in.readInt())), readRecord);
        }
      } catch (IOException e) {
        throw failure("read", e);
      }
    }
    readAll(new ByteReader(block.array(), 0, block.size()), readRecord);
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw failure("remove", e);
    }
  }

  private void moveBlockToFile() throws IOException {
    if (file == null) {
      // On Unix this unlinks the file at once, so not even kill -9 leaves it behind.
      file =
          FileChannel.open(
              Files.createTempFile("chainstitch-report-", null), READ, WRITE, DELETE_ON_CLOSE);
    }
    DataOutputStream out = new DataOutputStream(Channels.newOutputStream(file));
    out.writeInt(block.size());
    out.write(block.array(), 0, block.size());
    blocksInFile++;
    block.clear();
  }

  private static void readAll(ByteReader in, Consumer<ByteReader> readRecord) {
    while (in.hasMore()) {
      readRecord.accept(in);
    }
  }

  private static CommandFailure failure(String verb, IOException cause) {
    String directory = System.getProperty("java.io.tmpdir");
    return CommandFailure.cannot(verb + " a temporary file in " + directory, cause);
  }
}

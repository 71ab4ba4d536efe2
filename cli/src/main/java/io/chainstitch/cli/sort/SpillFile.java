package io.chainstitch.cli.sort;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.chainstitch.process.CommandFailure;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Blocks on disk. Unix unlinks the file as it is opened, so not even kill -9 leaves it behind. */
final class SpillFile implements AutoCloseable {
  private @Nullable FileChannel channel;

  /** Writes the blocks, and returns a view that reads them back one at a time. */
  Iterable<byte[]> store(List<byte[]> blocks) {
    try {
      if (channel == null) {
        channel =
            FileChannel.open(
                Files.createTempFile("chainstitch-", ".sort"), READ, WRITE, DELETE_ON_CLOSE);
      }
      FileChannel file = channel;
      long[] borders = new long[blocks.size() + 1];
      borders[0] = file.position();
      for (int i = 0; i < blocks.size(); i++) {
        for (ByteBuffer block = ByteBuffer.wrap(blocks.get(i)); block.hasRemaining(); ) {
          file.write(block);
        }
        borders[i + 1] = borders[i] + blocks.get(i).length;
      }
      return () ->
          IntStream.range(1, borders.length)
              .mapToObj(i -> load(file, borders[i - 1], borders[i]))
              .iterator();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static byte[] load(FileChannel file, long from, long to) {
    ByteBuffer block = ByteBuffer.allocate((int) (to - from));
    try {
      while (block.hasRemaining()) {
        if (file.read(block, from + block.position()) < 0) {
          throw new EOFException("the file has shrunk");
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
    return block.array();
  }

  private static CommandFailure failure(IOException cause) {
    return CommandFailure.cannot(
        "use a temporary file in " + System.getProperty("java.io.tmpdir"), cause);
  }
}

package io.chainstitch.live.agent;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import com.google.common.primitives.Longs;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A bounded queue of calls on disk, for one writer and one reader.
 *
 * <p>It is one run of bytes, cut into files that are named after their first position and the
 * version of their form. In version 1 a record is its call's length, the time of its spooling, the
 * call in protobuf, and a CRC-32 of those. The file {@code delivered} holds a position.
 */
public final class CallSpool implements AutoCloseable {
  /** A call, when it was spooled, and the position after it. */
  @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
  record Entry(byte[] call, long spooledMs, long end) {}

  private static final String SUFFIX = ".calls-1";
  private static final String DELIVERED = "delivered";
  private static final int FRAME_BYTES = Integer.BYTES + Long.BYTES + Integer.BYTES;
  private static final long LARGEST_FILE_BYTES = 4 << 20;

  private final SpoolDirectory directory;
  private final long maxBytes;

  /** From each file's first position to the one after its last. */
  private final NavigableMap<Long, Long> files = new TreeMap<>();

  private @Nullable FileChannel newest;
  private long delivered;
  private long written;
  private long damagedBytes;

  /** Opens what an earlier agent left, or starts an empty spool. */
  public CallSpool(SpoolDirectory directory, long maxBytes) throws IOException {
    this.directory = directory;
    this.maxBytes = maxBytes;
    try (Stream<Path> all = Files.list(directory.path())) {
      for (Path file :
          all.filter(it -> it.getFileName().toString().matches("\\d+\\.calls-\\d+")).toList()) {
        Long first = Longs.tryParse(file.getFileName().toString().replace(SUFFIX, ""));
        if (first == null) {
          throw new IOException("a later release wrote " + file + "; let that release deliver it");
        }
        files.put(first, first + Files.size(file));
      }
    }
    // Without its position, all that is left is sent again.
    delivered = directory.read(DELIVERED).map(Longs::tryParse).orElse(0L);
    written = Math.max(delivered, files.isEmpty() ? 0 : files.lastEntry().getValue());
  }

  /** False if there is no room. When it returns, the call outlasts this process. */
  public synchronized boolean add(byte[] call, long nowMs) throws IOException {
    int size = FRAME_BYTES + call.length;
    if (written - Math.min(delivered, files.isEmpty() ? written : files.firstKey()) + size
        > maxBytes) {
      return false;
    }
    ByteBuffer record = ByteBuffer.allocate(size).putInt(call.length).putLong(nowMs).put(call);
    record.putInt(checksum(record.array())).flip();
    try {
      FileChannel file = fileWithRoom();
      while (record.hasRemaining()) {
        file.write(record);
      }
    } catch (IOException e) {
      // The file may end in half a record now, so nothing more goes into it.
      close();
      throw e;
    }
    written += size;
    files.put(files.lastKey(), written);
    return true;
  }

  /** The bytes that wait. */
  public synchronized long waitingBytes() {
    return written - delivered;
  }

  /** Bytes that were skipped, since a crash had cut them short or the disk has changed them. */
  public synchronized long damagedBytes() {
    return damagedBytes;
  }

  /** The oldest calls that wait, of about so many bytes. They stay until they are removed. */
  List<Entry> oldest(int bytes) throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (Map.Entry<Long, Long> file = unread(); file != null; file = unread()) {
      long from = Math.max(file.getKey(), delivered);
      try (FileChannel channel = FileChannel.open(pathOf(file.getKey()))) {
        channel.position(from - file.getKey());
        DataInputStream in =
            new DataInputStream(new BufferedInputStream(Channels.newInputStream(channel)));
        for (long at = from; at < Math.min(file.getValue(), from + bytes); ) {
          Entry entry = read(in, at, file.getValue());
          if (entry == null) {
            break;
          }
          entries.add(entry);
          at = entry.end();
        }
      }
      if (!entries.isEmpty()) {
        break;
      }
      synchronized (this) {
        damagedBytes += file.getValue() - from;
      }
      removeBefore(file.getValue());
    }
    return entries;
  }

  synchronized void removeBefore(long position) throws IOException {
    delivered = position;
    if (delivered == written && delivered - files.lastKey() > maxBytes / 16) {
      close();
    }
    while (!files.isEmpty()
        && files.firstEntry().getValue() <= delivered
        && (files.size() > 1 || newest == null)) {
      Files.deleteIfExists(pathOf(files.pollFirstEntry().getKey()));
    }
    // After the deletions, which make room for it on a full disk.
    directory.write(DELIVERED, Long.toString(position));
  }

  @Override
  public synchronized void close() throws IOException {
    FileChannel file = newest;
    newest = null;
    if (file != null) {
      file.close();
    }
  }

  /** The first position and the end of the first file with something to deliver. */
  private synchronized Map.@Nullable Entry<Long, Long> unread() {
    return files.entrySet().stream()
        .filter(file -> file.getValue() > Math.max(delivered, file.getKey()))
        .map(file -> Map.entry(file.getKey(), file.getValue()))
        .findFirst()
        .orElse(null);
  }

  private FileChannel fileWithRoom() throws IOException {
    if (newest == null || written - files.lastKey() >= Math.min(LARGEST_FILE_BYTES, maxBytes / 8)) {
      close();
      // One that a failure left before its first whole record.
      Files.deleteIfExists(pathOf(written));
      newest =
          FileChannel.open(pathOf(written), Set.of(CREATE_NEW, APPEND), SpoolDirectory.OWNER_ONLY);
      files.put(written, written);
    }
    return newest;
  }

  private Path pathOf(long firstPosition) {
    return directory.path().resolve("%019d".formatted(firstPosition) + SUFFIX);
  }

  /** Null if it is damaged. */
  private static @Nullable Entry read(DataInputStream in, long at, long fileEnd)
      throws IOException {
    try {
      int length = in.readInt();
      if (length < 0 || at + FRAME_BYTES + length > fileEnd) {
        return null;
      }
      ByteBuffer record = ByteBuffer.allocate(FRAME_BYTES + length).putInt(length);
      in.readFully(record.array(), Integer.BYTES, record.remaining());
      long spooledMs = record.getLong();
      byte[] call = new byte[length];
      boolean isWhole = record.get(call).getInt() == checksum(record.array());
      return isWhole ? new Entry(call, spooledMs, at + record.capacity()) : null;
    } catch (EOFException e) {
      return null;
    }
  }

  private static int checksum(byte[] record) {
    CRC32 sum = new CRC32();
    sum.update(record, 0, record.length - Integer.BYTES);
    return (int) sum.getValue();
  }
}

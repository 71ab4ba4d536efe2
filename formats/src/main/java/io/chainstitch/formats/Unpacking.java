package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.collect.ImmutableMap;
import com.google.common.io.ByteStreams;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Map;
import org.apache.commons.compress.compressors.CompressorInputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.jspecify.annotations.Nullable;

/** Tells from a file's first bytes, not its name, whether it is compressed or an archive. */
public final class Unpacking {
  private static final String ZSTD = "(\265/\375";

  /** The library's names. It knows more, by signs so short that text and protobuf may have them. */
  private static final ImmutableMap<String, String> COMPRESSIONS =
      ImmutableMap.of(
          "(?s)\037\213.*", CompressorStreamFactory.GZIP,
          "(?s)(\\(\265/\375|P\\*M\030).*", CompressorStreamFactory.ZSTANDARD,
          "(?s)\3757zXZ.*", CompressorStreamFactory.XZ,
          "(?s)BZh[1-9][1\027].*", CompressorStreamFactory.BZIP2,
          "(?s)\004\"M\030.*", CompressorStreamFactory.LZ4_FRAMED,
          "(?s)\377\006\0\0sN.*", CompressorStreamFactory.SNAPPY_FRAMED);

  private static final ImmutableMap<String, String> UNREADABLE =
      ImmutableMap.of(
          "(?s)PK\003\004.*", "a zip archive or a workbook; unpack it, or save the sheet as CSV",
          "(?s).{257}ustar[\0 ].*", "a tar archive; unpack it, and give the folder",
          "(?s)7z\274\257.*", "a 7z archive; unpack it, and give the folder",
          "(?s)Rar!\032.*", "a RAR archive; unpack it, and give the folder",
          "(?s)\320\317\021\340.*", "an Excel workbook; save the sheet as CSV",
          "(?s)PAR1.*", "a Parquet file; export it as CSV or JSON");

  private static final int MAGIC_BYTES = 8;
  private static final int HEAD_BYTES = 512;

  private Unpacking() {}

  /** The file's content, as a stream. One that was cut short ends in an {@link EOFException}. */
  public static InputStream unpack(InputStream file) throws IOException {
    InputStream in = new BufferedInputStream(file);
    String head = headOf(in);
    if (head.startsWith(ZSTD, Integer.BYTES)) {
      in = new BufferedInputStream(new WithoutLengths(in));
      head = ZSTD;
    }
    String compression = find(COMPRESSIONS, head);
    if (compression != null) {
      in = new BufferedInputStream(new Decompressed(compression, in));
      head = headOf(in);
    }
    String unreadable = find(UNREADABLE, head);
    if (unreadable != null) {
      throw new IOException("it is " + unreadable);
    }
    return in;
  }

  /** As much as has come, which on a pipe may be one short line. */
  private static String headOf(InputStream in) throws IOException {
    byte[] head = new byte[HEAD_BYTES];
    in.mark(HEAD_BYTES);
    int count = 0;
    for (int more = 0; more >= 0 && count < MAGIC_BYTES; count += Math.max(0, more)) {
      more = in.read(head, count, HEAD_BYTES - count);
    }
    in.reset();
    return new String(head, 0, count, ISO_8859_1);
  }

  private static @Nullable String find(Map<String, String> bySign, String head) {
    return bySign.keySet().stream().filter(head::matches).findFirst().map(bySign::get).orElse(null);
  }

  /** Gives all that came before a fault, and then words the fault. */
  private static final class Decompressed extends InputStream {
    private final String name;
    private final CompressorInputStream in;
    private @Nullable IOException fault;

    Decompressed(String compression, InputStream packed) throws IOException {
      name = compression.equals(CompressorStreamFactory.GZIP) ? "gzip" : compression;
      boolean isZstd = compression.equals(CompressorStreamFactory.ZSTANDARD);
      try {
        in =
            new CompressorStreamFactory(true)
                .createCompressorInputStream(
                    compression, isZstd ? new LastByteApart(packed) : packed);
      } catch (IOException e) {
        throw worded(e);
      }
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      long before = in.getBytesRead();
      try {
        if (fault == null) {
          return in.read(into, from, length);
        }
      } catch (IOException e) {
        fault = worded(e);
      }
      if (in.getBytesRead() == before) {
        throw fault;
      }
      return (int) (in.getBytesRead() - before);
    }

    @Override
    public void close() throws IOException {
      in.close();
    }

    private IOException worded(IOException cause) {
      IOException worded = new EOFException("the " + name + " is damaged or cut short");
      worded.initCause(cause);
      return worded;
    }
  }

  /** zstd-jni overlooks that a frame was cut short if its last read also ended the frame before. */
  private static final class LastByteApart extends PushbackInputStream {
    LastByteApart(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int count = super.read(into, from, length);
      if (count > 1) {
        unread(into[from + --count]);
      }
      return count;
    }
  }

  /** The OpenTelemetry Collector's file exporter puts a length before each frame of zstd. */
  private static final class WithoutLengths extends FilterInputStream {
    private InputStream frame;

    WithoutLengths(InputStream in) {
      super(in);
      frame = ByteStreams.limit(in, 0);
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int count = frame.read(into, from, length);
      while (count < 0 && !headOf(in).isEmpty()) {
        frame = ByteStreams.limit(in, Integer.toUnsignedLong(new DataInputStream(in).readInt()));
        count = frame.read(into, from, length);
      }
      return count;
    }

    @Override
    public int available() {
      return 0;
    }
  }
}

package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.formats.text.Text;
import io.chainstitch.text.ByteOrderMarks;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one file or message. A format looks at them through a window, which for a message
 * holds them all, and may then go on with {@link #text} or {@link #stream}.
 */
public final class Input implements Closeable {
  /** Confluent's frame starts with a zero, and a schema id of four bytes. */
  public static final int CONFLUENT_HEADER_BYTES = 5;

  private static final int BUFFER_BYTES = 1 << 16;
  private static final int HEAD_BYTES = 8_192;
  private static final int SNIFFED_BYTES = 300;

  /** Tab, the line ends, DOS's end of a file, and the escape that starts a colour. */
  private static final String TEXT_CONTROLS = "\t\n\r\032\033";

  private final @Nullable InputStream file;
  private final @Nullable Charset encoding;
  private byte[] window;
  private int position;
  private int limit;
  private boolean ended;
  private String head = "";
  private Runnable idle = () -> {};
  private @Nullable Text text;

  private Input(@Nullable InputStream file, byte[] window, @Nullable Charset encoding) {
    this.file = file;
    this.window = window;
    this.encoding = encoding;
    ended = file == null;
    limit = ended ? window.length : 0;
  }

  public static Input ofMessage(byte[] value) {
    return new Input(null, value, UTF_8);
  }

  static Input ofFile(InputStream file, @Nullable Charset encoding) throws IOException {
    Input input = new Input(Unpacking.unpack(file), new byte[BUFFER_BYTES], encoding);
    input.has(1);
    return input;
  }

  /** For a format that holds records back: what to do before a live input is waited for. */
  public void whenIdle(Runnable action) {
    idle = action;
  }

  void idle() {
    idle.run();
  }

  public boolean isMessage() {
    return file == null;
  }

  /** Whether so many bytes follow. It waits until they are in the window, or the input ends. */
  public boolean has(int count) throws IOException {
    while (limit - position < count && !ended) {
      fill();
    }
    return limit - position >= count;
  }

  /** How many bytes are in the window. */
  public int buffered() {
    return limit - position;
  }

  /** The byte so far ahead, from 0 to 255, or -1 past the end. */
  public int peek(int ahead) throws IOException {
    return ahead < limit - position || has(ahead + 1) ? window[position + ahead] & 0xFF : -1;
  }

  /** The window's array, until the next {@link #has} or {@link #peek}. Do not change it. */
  public byte[] array() {
    return window;
  }

  /** Where in the {@link #array} the next byte is. */
  public int position() {
    return position;
  }

  /** Steps over bytes that are in the window. */
  public void skip(int count) {
    position += count;
  }

  /** A copy of the next bytes, or of as many as the window holds. */
  public byte[] copy(int count) {
    return Arrays.copyOfRange(window, position, position + Math.min(count, buffered()));
  }

  /** The rest, as it comes. Nothing else may be used afterwards. */
  public InputStream stream() {
    InputStream buffered = new ByteArrayInputStream(window, position, buffered());
    return file == null || ended ? buffered : new SequenceInputStream(buffered, file);
  }

  /**
   * The rest as text, without Confluent's frame. Nothing else may be used afterwards.
   *
   * @param isOwnKey tells the keys of the format's JSON from those of a shipper's
   */
  public Text text(Predicate<String> isOwnKey) throws IOException {
    if (startsWithConfluentFrame()) {
      skip(CONFLUENT_HEADER_BYTES);
    }
    int bufferSize = ended ? Math.min(buffered() + 8, BUFFER_BYTES) : BUFFER_BYTES;
    Charset charset = charset();
    if (charset.equals(UTF_8)
        && has(4)
        && (peek(0) == 0 ? peek(2) == 0 && peek(1) != 0 : peek(1) == 0 && peek(3) == 0)) {
      throw new IOException(
          "the text is not UTF-8; name a file's encoding, like --encoding UTF-16LE");
    }
    text = new Text(stream(), charset, bufferSize, isOwnKey);
    return text;
  }

  /** The service whose pod wrote the line that is being read, where a wrapper names it. */
  String service() {
    return text == null ? "" : text.wrappers().service();
  }

  /**
   * Whether the rest is text, and not protobuf, whose first tags and lengths are control
   * characters. On a pipe, it waits for no more than the first line.
   */
  public boolean isText() throws IOException {
    int from = startsWithConfluentFrame() ? CONFLUENT_HEADER_BYTES : 0;
    if (peek(from) == '{' && peek(from + 1) == '"') {
      return true;
    }
    // The tag of field 1 is a line end, and the length of a long text need have no such character.
    if (peek(from) == '\n' && peek(from + 1) >= 0x80) {
      return false;
    }
    boolean sawLine = false;
    for (int at = from; at < SNIFFED_BYTES && !(sawLine && at >= buffered()); at++) {
      int unit = peek(at);
      if (unit > 0 && unit < ' ' && TEXT_CONTROLS.indexOf(unit) < 0) {
        // In UTF-16 and UTF-32, half a character may be any byte.
        String name = charset().name();
        return name.startsWith("UTF-16") || name.startsWith("UTF-32");
      }
      sawLine |= unit == '\n' && at > from + CONFLUENT_HEADER_BYTES + 1;
    }
    return true;
  }

  /** A byte-order mark wins over the encoding that was named. */
  private Charset charset() throws IOException {
    has(Integer.BYTES);
    return ByteOrderMarks.encodingOf(copy(Integer.BYTES), encoding == null ? UTF_8 : encoding);
  }

  /** Text in UTF-16 or UTF-32 may start with a zero too, but not with two and a low third byte. */
  public boolean startsWithConfluentFrame() throws IOException {
    if (peek(0) != 0 || !has(CONFLUENT_HEADER_BYTES + 1)) {
      return false;
    }
    return isMessage()
        || (peek(1) == 0 && peek(2) != 0xFE && encoding == null)
        || (peek(1) < '\t' && peek(1) > 0);
  }

  /** The start of a file, as far as the window has seen it, with one char for each byte. */
  String head() {
    return head;
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }

  private void fill() throws IOException {
    if (limit == window.length) {
      int kept = buffered();
      byte[] next = kept > window.length / 2 ? new byte[2 * window.length] : window;
      System.arraycopy(window, position, next, 0, kept);
      window = next;
      position = 0;
      limit = kept;
    }
    int count = file == null ? -1 : file.read(window, limit, window.length - limit);
    ended = count < 0;
    if (count > 0 && head.length() < HEAD_BYTES) {
      head += new String(window, limit, Math.min(count, HEAD_BYTES), ISO_8859_1);
    }
    limit += Math.max(0, count);
  }
}

package io.chainstitch.formats;

import io.chainstitch.call.Call;
import io.chainstitch.call.CallValidator;
import io.chainstitch.call.Details;
import io.chainstitch.formats.calls.CallsFormat;
import io.chainstitch.formats.log.StockLogs;
import io.chainstitch.join.Span;
import io.chainstitch.wire.transport.Counts;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads files and messages of one format, one after another. It is for one thread. */
public final class CallReader {
  /** How much of a rejected record is worth keeping. */
  public static final int REJECT_PAYLOAD_BYTES = 4_096;

  private static final String LOOKS_LIKE = "it looks like ";

  private final Format format;
  private final Outcomes outcomes;
  private final CallBuilder builder;
  private final Format.Decoder decoder;
  private final boolean takesPlainCalls;
  private byte @Nullable [] message;
  private Input current = Input.ofMessage(new byte[0]);
  private boolean isLive;
  private long accepted;
  private long rejected;

  public CallReader(Format format, ReadSettings settings, Outcomes outcomes) {
    this.format = format;
    this.outcomes = outcomes;
    takesPlainCalls = format instanceof CallsFormat;
    Outcomes counted = new Counted();
    builder = new CallBuilder(settings, format.keepsPorts(), counted);
    decoder = format.decoder(builder, counted);
  }

  /**
   * Has it give what it holds whenever a file's next bytes have not come yet. Results may then
   * depend on when they come, so this is for streams that are shown as they go.
   */
  public CallReader live() {
    isLive = true;
    return this;
  }

  /**
   * Reads a file, compressed or not, and closes it. With no encoding, it is UTF-8.
   *
   * @throws IOException if it cannot be read as a whole; a bad record is only rejected
   */
  public void readFile(InputStream file, @Nullable Charset encoding) throws IOException {
    message = null;
    accepted = 0;
    rejected = 0;
    builder.useWallClock();
    try (Input input = Input.ofFile(isLive ? new Live(file) : file, encoding)) {
      current = input;
      try {
        if (input.has(1)) {
          decoder.read(input);
        }
      } catch (EOFException e) {
        throw e;
      } catch (IOException e) {
        throw accepted == 0 ? explained(e, input) : e;
      }
      if (accepted == 0 && rejected > 0) {
        adviseOn(input).ifPresent(outcomes::note);
      }
    }
  }

  /** Reads the value of a message. Whatever is wrong with it is a reject, and nothing is thrown. */
  public void readMessage(byte @Nullable [] value, long nowMs) {
    if (value == null || value.length == 0) {
      String reason = value == null ? "the message has a null value" : "the message is empty";
      outcomes.reject(1, reason, new byte[0]);
      return;
    }
    // Most messages of a busy topic are six plain fields, which need no decoding.
    Call plain = takesPlainCalls ? CallValidator.ifPlain(value, nowMs) : null;
    if (plain != null) {
      outcomes.accept(builder.settings().inventory().apply(plain), 1);
      return;
    }
    message = value;
    builder.setClock(nowMs);
    try {
      current = Input.ofMessage(value);
      decoder.read(current);
    } catch (IOException e) {
      outcomes.reject(1, String.valueOf(e.getMessage()), value);
    }
  }

  private IOException explained(IOException refusal, Input input) {
    String message =
        adviseOn(input)
            .map(
                advice ->
                    advice.startsWith(LOOKS_LIKE) ? refusal.getMessage() + "; " + advice : advice)
            .orElse(refusal.getMessage());
    return new IOException(message, refusal);
  }

  private Optional<String> adviseOn(Input input) {
    if (format.recognizes(input.head())) {
      return Optional.empty();
    }
    Optional<String> other =
        Formats.recognizing(input.head())
            .map(found -> LOOKS_LIKE + found.name() + ": pass --input-format " + found.name());
    return other.isPresent() ? other : StockLogs.adviceOn(input.head());
  }

  /** The pod that wrote a line is at the end where the call was seen. */
  private static Call named(Call call, String service) {
    Details given = call.details();
    if (given.seenAt().equals(Details.CALLEE) && given.dstService().isEmpty()) {
      return call.withDetails(given.toBuilder().dstService(service).build());
    } else if (given.seenAt().equals(Details.CALLER) && given.srcService().isEmpty()) {
      return call.withDetails(given.toBuilder().srcService(service).build());
    }
    return call;
  }

  private final class Live extends FilterInputStream {
    Live(InputStream file) {
      super(file);
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      if (in.available() == 0) {
        current.idle();
      }
      return in.read(into, from, length);
    }
  }

  private final class Counted implements Outcomes {
    @Override
    public void accept(Call call, long line) {
      accepted++;
      String service = current.service();
      outcomes.accept(service.isEmpty() ? call : named(call, service), line);
    }

    @Override
    public void span(Span span, long line) {
      accepted++;
      outcomes.span(span, line);
    }

    /** A small message is kept whole, with its frame. Of a large one, the bad record matters. */
    @Override
    public void reject(long line, String reason, byte[] record) {
      rejected++;
      byte[] whole = message;
      outcomes.reject(
          line, reason, whole != null && whole.length <= REJECT_PAYLOAD_BYTES ? whole : record);
    }

    @Override
    public void note(String text) {
      outcomes.note(text);
    }

    @Override
    public void note(String code, String text) {
      outcomes.note(code, text);
    }

    @Override
    public void capturing(Supplier<Counts> counts) {
      outcomes.capturing(counts);
    }

    @Override
    public void saw(Sign sign, long line, String text) {
      outcomes.saw(sign, line, text);
    }
  }
}

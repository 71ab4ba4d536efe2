package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.common.primitives.Ints;
import io.chainstitch.call.Addresses;
import io.chainstitch.call.Call;
import io.chainstitch.call.CallValidator;
import io.chainstitch.call.ClueKey;
import io.chainstitch.call.CluePicker;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.call.TagScreen;
import io.chainstitch.call.Values;
import io.chainstitch.formats.text.Text;
import io.chainstitch.proto.Wire;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes a call of a record's fields, the same way for every format. It is reused: {@link #begin} a
 * call, give its addresses and any two of start, end and latency, and {@link #emit} it.
 *
 * <p>Both ends are floored to milliseconds from the exact instants, so a call that lay within
 * another in the source still does. Times that are finer than that also give the microseconds.
 */
public final class CallBuilder {
  private static final long WALL_CLOCK = Long.MIN_VALUE;
  private static final int ID_DIGITS = 16;

  /** What Go and .NET write for a time that was never set. */
  private static final long YEAR_ONE_MS = -62_135_596_800_000L;

  private final ReadSettings settings;
  private final boolean takesPortsOff;
  private final Outcomes outcomes;
  private final ClueKey clueKey;
  private final Values values = new Values();
  private final Values replyValues = new Values();
  private final TagScreen tags;
  private final Operations operations;
  private final CluePicker picker = new CluePicker();
  private final IdHash idHash = new IdHash();
  private final Repeats repeats = new Repeats();
  private long nowMs = WALL_CLOCK;

  private long line;
  private @Nullable String id;
  private String src = "";
  private String dst = "";
  private @Nullable Exact start;
  private @Nullable Exact end;
  private @Nullable Exact latency;
  private @Nullable DetailsBuilder details;
  private long content;
  private boolean hasRequestId;
  private boolean rounds;
  private boolean keepsMicros;

  CallBuilder(ReadSettings settings, boolean keepsPorts, Outcomes outcomes) {
    this.settings = settings;
    this.takesPortsOff = !(keepsPorts && settings.keepsPorts());
    tags = settings.newTagScreen();
    operations = new Operations(settings.routes(), values);
    this.outcomes = outcomes;
    clueKey = settings.clueKey();
  }

  public ReadSettings settings() {
    return settings;
  }

  /** The time by which a call is judged to lie in the future. */
  public long nowMs() {
    return nowMs == WALL_CLOCK ? System.currentTimeMillis() : nowMs;
  }

  /** Forgets the last call. */
  public CallBuilder begin(long recordLine) {
    line = recordLine;
    id = null;
    src = "";
    dst = "";
    start = null;
    end = null;
    latency = null;
    details = null;
    values.clear();
    replyValues.clear();
    content = 0;
    hasRequestId = false;
    rounds = false;
    keepsMicros = true;
    return this;
  }

  /** Begins a call by which a proxy passed the last one on, with its operation, ids and clues. */
  public CallBuilder beginNextLeg() {
    DetailsBuilder last = details();
    boolean hadRequestId = hasRequestId;
    last.passOn(begin(line).details());
    hasRequestId = hadRequestId;
    return this;
  }

  /** With none, the id is a hash of the addresses, the times and {@link #distinguishBy}. */
  public CallBuilder id(@Nullable String text) {
    id = text;
    return this;
  }

  /**
   * Adds to what a missing id is made of, in any order. Calls that differ in nothing that was given
   * are numbered within their file or message, unless a request id shows them to be one.
   */
  public CallBuilder distinguishBy(String key, String value) {
    content += idHash.of(key, value).value();
    return this;
  }

  /** As the record has it, with its port. */
  public CallBuilder src(String address) {
    src = Text.trim(address);
    return this;
  }

  public CallBuilder dst(String address) {
    dst = Text.trim(address);
    return this;
  }

  /** Both addresses, from a binary record, where a space is no padding. */
  public CallBuilder untrimmed(String srcAddress, String dstAddress) {
    src = srcAddress;
    dst = dstAddress;
    return this;
  }

  /** Null is absent. {@link Times} reads text. */
  public CallBuilder start(@Nullable Exact time) {
    start = time;
    return this;
  }

  public CallBuilder end(@Nullable Exact time) {
    end = time;
    return this;
  }

  public CallBuilder latency(@Nullable Exact duration) {
    latency = duration;
    return this;
  }

  public CallBuilder start(long amount, TimeUnit unit) {
    return start(Exact.of(amount, unit));
  }

  public CallBuilder end(long amount, TimeUnit unit) {
    return end(Exact.of(amount, unit));
  }

  /**
   * Forgets a time that is zero and at odds with the others, as programs write for one that was
   * never set. It comes after the times.
   */
  public CallBuilder dropUnsetZeros() {
    if (start == null || end == null || latency == null) {
      return this;
    }
    if (Math.abs(end.roundedMs() - start.roundedMs() - latency.roundedMs()) > 1) {
      if (end.isZero() || end.floorMs == YEAR_ONE_MS) {
        end = null;
      } else if (start.isZero() || start.floorMs == YEAR_ONE_MS) {
        start = null;
      } else if (latency.isZero()) {
        latency = null;
      }
    }
    return this;
  }

  /**
   * For fields that are milliseconds by name: their fractions give no microseconds, and are rounded
   * unless a time is written in a finer form.
   */
  public CallBuilder inWholeMillis() {
    rounds = true;
    keepsMicros = false;
    return this;
  }

  /** It hides the credentials in tags, and makes an operation plain by {@link Operations}. */
  public DetailsBuilder details() {
    if (details == null) {
      details = Details.builder(tags, operations);
    }
    return details;
  }

  /** A name, or a request as it was written, whose path and query then give values. */
  public CallBuilder operation(String name) {
    details().operation(name);
    return this;
  }

  /** Takes the values in a URL's path and query, for a record whose operation is not that path. */
  public CallBuilder target(String url) {
    byte[] bytes = url.getBytes(UTF_8);
    values.addUrl(bytes, 0, bytes.length);
    return this;
  }

  /** As calls.proto names them, such as {@code http} or {@code redis}. */
  public CallBuilder protocol(String name) {
    details().protocol(name);
    return this;
  }

  /** For a record that has the callee's port apart from its address. */
  public CallBuilder dstPort(long port) {
    details().dstPort(port);
    return this;
  }

  /** Any short text that is the same for all calls on one connection, and for no others. */
  public CallBuilder connection(@Nullable String name) {
    details().connection(name);
    return this;
  }

  /** The same wherever this request is seen, and never zero. */
  public CallBuilder wireId(long wireId) {
    details().wireId(wireId);
    return this;
  }

  /** From a tracing header. It wins over a request id, whichever is given first. */
  public CallBuilder traceId(@Nullable String traceId) {
    details().traceId(traceId);
    return this;
  }

  /** An id that a proxy may have made up, such as {@code x-request-id}. */
  public CallBuilder requestId(@Nullable String requestId) {
    details().requestId(requestId);
    hasRequestId |= !Strings.isNullOrEmpty(requestId);
    return this;
  }

  /** Takes the values in the request. A few of them become the call's clues. */
  public Values values() {
    return values;
  }

  public Values replyValues() {
    return replyValues;
  }

  /** Sets the status, and if it is one of HTTP's, whether the call failed. */
  public CallBuilder httpStatus(String written) {
    String status = Text.wholeCode(written);
    details().status(status);
    Integer code = Ints.tryParse(status);
    if (code != null && code >= 100 && code <= 599) {
      details().error(code >= 500);
    }
    return this;
  }

  /** Gives the call, with what the inventory knows of it, to the outcomes. */
  public void emit() throws InvalidCallException {
    emit(build());
  }

  /** The same, for a valid call that needed no building. */
  public void emit(Call call) {
    outcomes.accept(settings.inventory().apply(call), line);
  }

  /** The call, without the inventory, for one whose hosts a later stage may change. */
  public Call build() throws InvalidCallException {
    Exact from = start != null || end == null || latency == null ? start : end.minus(latency);
    if (from == null) {
      throw new InvalidCallException("start_at_ms is missing");
    }
    Exact to = end != null || latency == null ? end : from.plus(latency);
    if (to == null) {
      // It throws, and names a fault in the id or an address first.
      return CallValidator.validate(
          id != null ? id : stableId(from, from), src, dst, from.floorMs, null, null, nowMs());
    }
    boolean isFine = from.isFine || to.isFine;
    Call call = validate(from, to, rounds && !isFine);
    if (keepsMicros && (isFine || from.nanos != 0 || to.nanos != 0)) {
      details().startUs(from.floorUs()).endUs(from.max(to).floorUs());
    }
    if (settings.wantsClues() && values.size() + replyValues.size() > 0) {
      addClues(details());
    }
    if (details == null) {
      return call;
    }
    Call detailed = details.attachTo(call);
    for (int left = details.dropped(); left > 0; left--) {
      outcomes.saw(Sign.DETAIL_DROPPED, line, call.id());
    }
    return detailed;
  }

  /** The address as a call would have it. */
  public String address(String written) {
    return takesPortsOff ? Addresses.withoutPort(written) : written;
  }

  void setClock(long timeMs) {
    nowMs = timeMs;
    repeats.forget();
  }

  void useWallClock() {
    nowMs = WALL_CLOCK;
    repeats.forget();
  }

  /** Clues that the record came with were made by a reader that saw more. */
  private void addClues(DetailsBuilder to) {
    if (!to.has(Wire.Call.CLUES_FIELD_NUMBER) && !to.has(Wire.Call.REPLY_CLUES_FIELD_NUMBER)) {
      String operation = to.operation();
      boolean ofPackets = to.has(Wire.Call.WIRE_ID_FIELD_NUMBER);
      to.clues(
          clues(picker.pick(operation, false, values, ofPackets)),
          clues(picker.pick(operation, true, replyValues, ofPackets)));
    }
  }

  private int[] clues(long[] hashes) {
    int[] clues = new int[hashes.length];
    for (int at = 0; at < clues.length; at++) {
      clues[at] = clueKey.clueOf(hashes[at]);
    }
    return clues;
  }

  private Call validate(Exact from, Exact to, boolean rounded) throws InvalidCallException {
    long startMs = rounded ? from.roundedMs() : from.floorMs;
    long endMs = rounded ? to.roundedMs() : to.floorMs;
    long latencyMs = endMs - startMs;
    if (latency != null) {
      // A stated latency stays where the ends cannot give it, or must be checked against it.
      boolean isOff = Math.abs(latency.roundedMs() - latencyMs) > 1;
      latencyMs = rounds || isOff ? latency.roundedMs() : Math.max(0, latencyMs);
      latencyMs = latency.floorMs < 0 ? latency.floorMs : latencyMs;
    }
    String dstHost = Addresses.withoutPort(dst);
    int port = Addresses.portOf(dst, dstHost);
    if (port != 0 && !details().has(Wire.Call.DST_PORT_FIELD_NUMBER)) {
      dstPort(port);
    }
    long now = nowMs();
    if (endMs > 100 * now) {
      outcomes.saw(Sign.TIME_TOO_LARGE, line, Long.toString(startMs));
    }
    return CallValidator.validate(
        id != null ? id : stableId(from, to),
        address(src),
        takesPortsOff ? dstHost : dst,
        startMs,
        latency == null ? null : latencyMs,
        endMs,
        now);
  }

  private String stableId(Exact from, Exact to) {
    long hash = idHash.of(src, dst).and(from).and(to).and(content).value();
    hash = hasRequestId ? hash : repeats.numbered(hash);
    return Strings.padStart(Long.toHexString(hash), ID_DIGITS, '0');
  }
}

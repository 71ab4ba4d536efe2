package io.chainstitch.wire.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.http.Header.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/**
 * One direction's header compression, for an onlooker who may have missed the table's older
 * entries.
 *
 * <p>An index counts from the newest entry, and a sender uses only those that it has not evicted.
 * So the newest are kept by their number, and their sizes do not matter.
 *
 * <p>After a gap, some entries may be missing. A sender repeats the same names in the same order,
 * so the table is shifted until the next block has the names of an earlier one, or else is
 * forgotten.
 */
final class Hpack {
  private static final int LEAST_ENTRY_BYTES = 32;
  private static final int DEFAULT_TABLE_BYTES = 4_096;
  private static final int MAX_ENTRIES = 2_048;
  private static final int MAX_MISSED_ENTRIES = 16;
  private static final int MAX_HEADERS = 256;
  private static final int ENTRY_BYTES = 160;
  private static final int KEPT_ORDERS = 8;
  private static final Pattern TRACEPARENT = Pattern.compile("00-[0-9a-f]{32}-[0-9a-f]{16}-0.");

  /** RFC 7541, appendix A. */
  private static final Header[] STATIC =
      Splitter.on(' ')
          .splitToStream(
              "none :authority :method=GET :method=POST :path=/ :path=/index.html :scheme=http"
                  + " :scheme=https :status=200 :status=204 :status=206 :status=304 :status=400"
                  + " :status=404 :status=500 accept-charset accept-encoding accept-language"
                  + " accept-ranges accept access-control-allow-origin age allow authorization"
                  + " cache-control content-disposition content-encoding content-language"
                  + " content-length content-location content-range content-type cookie date etag"
                  + " expect expires from host if-match if-modified-since if-none-match if-range"
                  + " if-unmodified-since last-modified link location max-forwards"
                  + " proxy-authenticate proxy-authorization range referer refresh retry-after"
                  + " server set-cookie strict-transport-security transfer-encoding user-agent"
                  + " vary via www-authenticate")
          .map(entry -> (entry + "=").split("=", -1))
          .map(pair -> Header.named(pair[0], pair[1]))
          .toArray(Header[]::new);

  private final Bytes text = new Bytes();

  /** The newest is last. */
  private List<Header> table = new ArrayList<>(0);

  private final int[] orders = new int[KEPT_ORDERS];
  private int nextOrder;
  private int mostEntries;
  private int dropped;
  private int valueBytes;
  private boolean isInDoubt;

  /** Where the entries begin that were added since the gap. */
  private int gapAt;

  private boolean usedDoubtful;
  private boolean isHuffman;

  /** A connection that is older than the capture may have agreed on a larger table. */
  Hpack(boolean isFromOpening) {
    mostEntries = (isFromOpening ? 1 : 4) * DEFAULT_TABLE_BYTES / LEAST_ENTRY_BYTES;
  }

  int heldBytes() {
    return table.size() * ENTRY_BYTES + valueBytes;
  }

  void gap() {
    // Two gaps with no entry between them are as one.
    if (isInDoubt && gapAt < table.size()) {
      forgetBefore(gapAt);
    }
    isInDoubt = !table.isEmpty();
    gapAt = table.size();
  }

  /** Replaces the headers by those of a whole block. False if it is malformed. */
  boolean read(Bytes block, List<Header> headers) {
    if (isInDoubt) {
      realign(block, headers);
    }
    boolean isValid = decode(block, headers);
    text.forget();
    int order = order(headers);
    if (!isKnown(order)) {
      orders[nextOrder++ % KEPT_ORDERS] = order;
      nextOrder %= KEPT_ORDERS;
    }
    if (table.size() > 2 * mostEntries) {
      int count = table.size() - mostEntries;
      forgetBefore(count);
      dropped += count;
    }
    return isValid;
  }

  private void realign(Bytes block, List<Header> headers) {
    List<Header> before = table;
    int bytesBefore = valueBytes;
    int oldEntries = gapAt;
    for (int missed = 0; missed <= Math.min(oldEntries, MAX_MISSED_ENTRIES); missed++) {
      // What was missed most likely has the names of what was added just before.
      List<Header> shifted = new ArrayList<>(before);
      for (int i = 1; i <= missed; i++) {
        shifted.add(oldEntries, before.get(oldEntries - i).withValue(new byte[0]));
      }
      table = new ArrayList<>(shifted);
      gapAt = oldEntries + missed;
      usedDoubtful = false;
      decode(block, headers);
      table = shifted;
      valueBytes = bytesBefore;
      if (!usedDoubtful || isKnown(order(headers))) {
        isInDoubt = !usedDoubtful;
        return;
      }
    }
    forgetBefore(gapAt);
    isInDoubt = false;
  }

  private void forgetBefore(int index) {
    List<Header> old = table.subList(0, index);
    old.forEach(header -> valueBytes -= header.value.size());
    old.clear();
    gapAt = Math.max(0, gapAt - index);
  }

  private boolean isKnown(int order) {
    for (int known : orders) {
      if (known == order) {
        return true;
      }
    }
    return false;
  }

  private static int order(List<Header> headers) {
    int hash = 1;
    for (int i = 0; i < headers.size(); i++) {
      hash = 31 * hash + headers.get(i).nameHash;
    }
    return hash;
  }

  private boolean decode(Bytes block, List<Header> headers) {
    headers.clear();
    Bytes in = new Bytes().wrap(block, 0, block.size());
    while (!in.isEmpty()) {
      int first = in.u8(0);
      if ((first & 0xE0) == 0x20) {
        mostEntries = Math.min(MAX_ENTRIES, number(in, 5) / LEAST_ENTRY_BYTES);
        continue;
      }
      boolean isAdded = (first & 0xC0) == 0x40;
      int index = number(in, first >= 0x80 ? 7 : isAdded ? 6 : 4);
      Header header = index == 0 ? null : entry(index);
      if (first < 0x80) {
        if (header == null && nextText(in)) {
          header = Header.named(new String(plainText(), ISO_8859_1), "");
        }
        header = header == null || !nextText(in) ? null : withValue(header);
      }
      if (header == null) {
        return false;
      }
      if (isAdded) {
        table.add(header);
        valueBytes += header.value.size();
      }
      if (headers.size() < MAX_HEADERS) {
        headers.add(header);
      }
    }
    return true;
  }

  private Header entry(int index) {
    if (index < STATIC.length) {
      return STATIC[index];
    }
    int at = table.size() - 1 - (index - STATIC.length);
    usedDoubtful |= at >= 0 && at < gapAt;
    return at >= 0 ? table.get(at) : Header.unknown(Math.max(0, -at - dropped));
  }

  /** A value can show the name that was missed. */
  private Header withValue(Header named) {
    if (named.kind == Kind.OTHER) {
      return named;
    }
    byte[] value = plainText();
    if (named.kind != Kind.UNKNOWN) {
      return named.withValue(value);
    }
    String written = new String(value, ISO_8859_1);
    if (TRACEPARENT.matcher(written).matches()) {
      return Header.TRACEPARENT.withValue(value);
    } else if (written.startsWith("/")) {
      return named.withValue(value);
    }
    return named.withValue(value.length <= 2 ? value : new byte[0]);
  }

  /** Steps over a string, and leaves it in {@code text}. */
  private boolean nextText(Bytes in) {
    isHuffman = in.u8(0) >= 0x80;
    boolean isThere = !in.isEmpty();
    int length = number(in, 7);
    text.wrap(in, 0, length);
    in.skip(length);
    return isThere && text.size() == length;
  }

  private byte[] plainText() {
    return isHuffman
        ? Huffman.decode(text)
        : Arrays.copyOfRange(text.array(), text.from(), text.to());
  }

  private static int number(Bytes in, int prefixBits) {
    int most = (1 << prefixBits) - 1;
    int prefix = in.u8(0) & most;
    in.skip(1);
    return prefix < most ? prefix : most + (int) (in.takeVarint() & 0xFFFFFFF);
  }
}

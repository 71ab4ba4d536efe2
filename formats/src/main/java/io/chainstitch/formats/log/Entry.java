package io.chainstitch.formats.log;

import com.google.common.base.Ascii;
import io.chainstitch.formats.CallBuilder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One line of a proxy's log. Its user names the keys, so their case and dashes do not count. */
public final class Entry {
  /** The keys of a log's lines, which are the same from line to line and so are sorted once. */
  public static final class Keys {
    private final Map<String, Integer> places = new HashMap<>();
    private final String[] namesInId;
    private final int[] placesInId;
    private final boolean hasTracing;

    public Keys(List<String> keys, Iterable<String> notInId) {
      for (int place = 0; place < keys.size(); place++) {
        places.put(plainKey(keys.get(place)), place);
      }
      Map<String, Integer> sorted = new TreeMap<>(places);
      notInId.forEach(sorted::remove);
      namesInId = sorted.keySet().toArray(new String[0]);
      placesInId = sorted.values().stream().mapToInt(Integer::intValue).toArray();
      hasTracing =
          Stream.of(TRACE_PARENT, TRACE_ID).flatMap(Arrays::stream).anyMatch(places::containsKey);
    }
  }

  private static final String[] TRACE_PARENT = {
    "traceparent", "http_traceparent", "request_traceparent"
  };
  private static final String[] TRACE_ID = {
    "trace_id", "traceid", "otel_trace_id", "x_b3_traceid", "http_x_b3_traceid"
  };
  private static final String NO_TRACE = "00000000000000000000000000000000";

  private final Keys keys;
  private final String[] values;
  private @Nullable String content;

  /** It keeps the array, which has a value for each key. */
  public Entry(Keys keys, String... values) {
    this.keys = keys;
    this.values = values;
  }

  public static String plainKey(String key) {
    return Ascii.toLowerCase(key).replace('-', '_');
  }

  /** A proxy writes a dash for no value, and here that is empty. */
  public String get(String key) {
    Integer place = keys.places.get(key);
    return place == null ? "" : plain(values[place]);
  }

  /** The first of these that has a value. */
  public String get(String... anyKeys) {
    for (String key : anyKeys) {
      String value = get(key);
      if (!value.isEmpty()) {
        return value;
      }
    }
    return "";
  }

  /** Whether the log has one of these fields, even if this line has no value for it. */
  public boolean has(String... anyKeys) {
    for (String key : anyKeys) {
      if (keys.places.containsKey(key)) {
        return true;
      }
    }
    return false;
  }

  /** Gives the call the id of a tracing header, and the request's id under one of these keys. */
  public void identify(CallBuilder call, String... requestIdKeys) {
    call.requestId(get(requestIdKeys));
    if (keys.hasTracing) {
      String traceId = traceIdOf(get(TRACE_PARENT));
      traceId = traceId.isEmpty() ? get(TRACE_ID) : traceId;
      call.traceId(traceId.equals(NO_TRACE) ? "" : traceId);
    }
  }

  /** The trace's id in W3C's header {@code traceparent}, or nothing. */
  public static String traceIdOf(String header) {
    boolean fits = header.length() > 35 && header.charAt(2) == '-' && header.charAt(35) == '-';
    return fits ? header.substring(3, 35) : "";
  }

  /**
   * What its calls' ids are made of, beside their times. A log that a shipper has written anew, in
   * another order or with 200.0 for 200, gives the same.
   */
  public String content() {
    if (content == null) {
      StringBuilder text = new StringBuilder(512);
      for (int i = 0; i < keys.placesInId.length; i++) {
        String value = plain(values[keys.placesInId[i]]);
        if (!value.isEmpty()) {
          text.append(keys.namesInId[i]).append('=').append(value);
          text.setLength(text.length() - (value.endsWith(".0") ? 2 : 0));
          text.append('\n');
        }
      }
      content = text.toString();
    }
    return content;
  }

  private static String plain(String value) {
    String trimmed = value.trim();
    return trimmed.length() == 1 && trimmed.charAt(0) == '-' ? "" : trimmed;
  }
}

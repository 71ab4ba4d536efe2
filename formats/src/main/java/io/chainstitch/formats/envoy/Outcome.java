package io.chainstitch.formats.envoy;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.primitives.Ints;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.log.Entry;
import java.util.regex.Pattern;

/** What a request asked for, and whether it failed. A status of 200 does not settle that. */
final class Outcome {
  private static final ImmutableList<String> GRPC_NAMES =
      ImmutableList.copyOf(
          Splitter.on(' ')
              .split(
                  "ok canceled unknown invalidargument deadlineexceeded notfound alreadyexists"
                      + " permissiondenied resourceexhausted failedprecondition aborted outofrange"
                      + " unimplemented internal unavailable dataloss unauthenticated"));
  private static final int GRPC_UNKNOWN = 2;
  private static final String[] PATH = {"path", "x_envoy_origin_path"};

  /** The codes that blame the server, as 5xx does. */
  private static final ImmutableSet<Integer> GRPC_FAILURES = ImmutableSet.of(2, 4, 12, 13, 14, 15);

  private static final Pattern GRPC_PATH = Pattern.compile("/(?=\\w*[A-Z.])[\\w.]++/\\w++");

  /** A delay, a cache's hit, and a client that left once its reply had begun. */
  private static final Pattern HARMLESS_FLAGS =
      Pattern.compile(
          "(?:(?:DI|RFCF|DC|DR|DelayInjected|ResponseFromCacheFilter"
              + "|DownstreamConnectionTermination|DownstreamRemoteReset),?){1,4}");

  private Outcome() {}

  static void begin(CallBuilder call, Entry entry) {
    call.operation(isTcp(entry) ? "TCP" : (entry.get("method") + " " + entry.get(PATH)).trim());
  }

  static void set(CallBuilder call, Entry entry) {
    String status = entry.get("response_code");
    String flags = entry.get("response_flags");
    if (isTcp(entry)) {
      call.details().error(!flags.isEmpty());
      return;
    }
    call.httpStatus(status);
    int grpc = status.startsWith("200") ? grpcCode(entry) : -1;
    if (grpc >= 0) {
      call.protocol("grpc").details().status(Integer.toString(grpc));
      call.details().error(GRPC_FAILURES.contains(grpc));
    } else if (status.equals("0")
        || (status.startsWith("2")
            && !flags.isEmpty()
            && !HARMLESS_FLAGS.matcher(flags).matches())) {
      call.details().error(true);
    }
  }

  private static boolean isTcp(Entry entry) {
    return entry.get("response_code").equals("0")
        && entry.has("method")
        && entry.get("method").isEmpty()
        && entry.get(PATH).isEmpty();
  }

  /** Negative if there is none. Older versions of Envoy log Unknown for any request of HTTP. */
  private static int grpcCode(Entry entry) {
    String written = entry.get("grpc_status", "grpc_status_number", "grpc_status_code");
    if (written.isEmpty()) {
      return -1;
    }
    Integer number = Ints.tryParse(written);
    String name = Ascii.toLowerCase(written).replace("_", "").replace("cancelled", "canceled");
    int code = number != null ? number : GRPC_NAMES.indexOf(name);
    String path = entry.get(PATH);
    boolean mayBeGrpc =
        (!entry.has("method") || entry.get("method").equals("POST"))
            && (path.isEmpty() || GRPC_PATH.matcher(path).matches());
    return code != GRPC_UNKNOWN || mayBeGrpc ? code : -1;
  }
}

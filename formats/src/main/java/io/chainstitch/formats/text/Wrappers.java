package io.chainstitch.formats.text;

import io.chainstitch.formats.json.JsonRecord;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes off what container runtimes, kubectl, Compose, syslog and shippers put around a line. */
public final class Wrappers {
  private static final int MOST_LAYERS = 6;
  private static final int MOST_UNFINISHED = 100;
  private static final int REMEMBERED_PODS = 1_000;

  private static final String TIME = "\\d{4}-\\d\\d-\\d\\dT[\\d:.,]{8,18}+(?:Z|[+-]\\d\\d:?\\d\\d)";
  private static final String HOST = "(?:(?!\\d{4}-)[\\w.:-]++(?<!:) )";

  /** Docker's tag may be an image's name. rsyslog adds no colon to what came by RFC 5424. */
  private static final String TAG =
      "[\\w./@-]++(?::[\\w./@-]++)?+(?:\\[\\d++]:?|:|(?= \\{))(?: |$)";

  private static final String COLOUR = "(?:\\e\\[[\\d;]*+m)?";
  private static final Pattern PREFIX =
      Pattern.compile(
          String.join(
              "|",
              // kubectl logs --prefix
              "\\[pod/([^/\\]]++)/[^\\]]++](?: |$)",
              // CRI; rsyslog's files and journalctl; kubectl's and Docker's --timestamps
              TIME
                  + "(?:$| (?:(stdout|stderr) ([FP])\\S*+(?: |$)|(?=\\S++ )("
                  + (HOST + "?" + TAG)
                  + "))?)",
              // Syslog by RFC 5424, and by RFC 3164
              "(?:\\d++ )?<\\d{1,3}>1(?: \\S++){5} (?:-|(?:\\[(?:[^\\]\\\\]++|\\\\.){0,99}]){1,20})(?: |$)",
              // BusyBox writes the facility after the host, and some senders write the year.
              "(?:(?:\\d++ )?<\\d{1,3}>)?[A-Z][a-z]{2} [ \\d]?\\d (?:\\d{4} )?[\\d:.]{8,15}+ "
                  + (HOST + "{0,2}" + TAG),
              "(?:\\d++ )?<\\d{1,3}>",
              // Compose and Swarm
              COLOUR + "[\\w.@-]++ ++\\|" + COLOUR + "(?: |$)" + COLOUR));

  /** What Kubernetes adds to a workload's name: a hash and five letters, or an ordinal. */
  private static final Pattern POD_ENDING =
      Pattern.compile(
          "(?:-(?=[a-z]*\\d)[a-z\\d]{8,10}-[a-z\\d]{5}|(?:-[^aeiouy\\W]{5,10})?-[^aeiouy\\W]{5}|-\\d+)$");

  private final Predicate<String> isOwnKey;
  private final Matcher prefix = PREFIX.matcher("");
  private final Map<String, Line> unfinished = new LinkedHashMap<>();
  private final Map<String, String> workloads = new HashMap<>();
  private String pod = "";
  private String namespace = "";

  Wrappers(Predicate<String> isOwnKey) {
    this.isOwnKey = isOwnKey;
  }

  /** The innermost line. Null if it is a part of one, whose rest is still to come. */
  public @Nullable Line unwrap(Line outermost) {
    pod = "";
    namespace = "";
    Line line = outermost;
    for (int layer = 0; layer < MOST_LAYERS && !line.isTooLong(); layer++) {
      JsonRecord record = line.record();
      Line inner = record != null ? unshipped(line, record) : withoutPrefix(line);
      if (inner == null || inner == line) {
        return inner;
      }
      line = inner;
    }
    return line;
  }

  /** At the end of the input, gives the lines that were begun and never ended, and then null. */
  public @Nullable Line nextUnfinished() {
    Iterator<Line> lines = unfinished.values().iterator();
    if (!lines.hasNext()) {
      return null;
    }
    Line line = lines.next();
    lines.remove();
    return line;
  }

  /** The workload of the pod that wrote the last line, with its namespace if that is known. */
  public String service() {
    if (pod.isEmpty()) {
      return "";
    }
    if (workloads.size() > REMEMBERED_PODS) {
      workloads.clear();
    }
    String workload =
        workloads.computeIfAbsent(pod, name -> POD_ENDING.matcher(name).replaceFirst(""));
    return namespace.isEmpty() ? workload : workload + "." + namespace;
  }

  private @Nullable Line withoutPrefix(Line line) {
    String text = line.text();
    int from = Text.skipPadding(text, 0);
    if (text.startsWith("{", from) || !prefix.reset(text).region(from, text.length()).lookingAt()) {
      return line;
    }
    pod = prefix.start(1) < 0 ? pod : prefix.group(1);
    // What follows a time may be syslog's host and tag, or the start of the user's own line.
    Line outer = prefix.start(4) < 0 ? line : line.inner(text.substring(prefix.start(4)));
    Line inner = outer.inner(text.substring(prefix.end()));
    boolean isPart = "P".equals(prefix.group(3));
    return prefix.start(2) < 0 ? inner : joined(inner.asPart(isPart), prefix.group(2), isPart);
  }

  private @Nullable Line unshipped(Line line, JsonRecord record) {
    Shipped shipped = Shipped.of(record, isOwnKey);
    if (shipped == null) {
      return line;
    }
    pod = shipped.pod().isEmpty() ? pod : shipped.pod();
    namespace = shipped.namespace();
    Line inner = shipped.lineIn(line);
    if (inner == line) {
      return line;
    }
    // Fluent Bit keeps CRI's tag.
    boolean isPart = record.text("_p", "logtag").equals("P");
    boolean lacksEnd = shipped.lacksLineEnd();
    // Lines that have all lost their ends must not pass for one.
    inner.asPart(isPart || (lacksEnd && !unfinished.isEmpty() && !inner.text().endsWith("}")));
    return joined(inner, record.text("stream"), isPart || lacksEnd);
  }

  /** A runtime cuts a long line into parts, and the other stream's lines may come between them. */
  private @Nullable Line joined(Line part, String stream, boolean isPartial) {
    if (!isPartial && unfinished.isEmpty()) {
      return part;
    }
    String key = pod + " " + stream;
    Line begun = unfinished.remove(key);
    Line line = begun == null ? part : begun.followedBy(part);
    if (!isPartial || unfinished.size() == MOST_UNFINISHED) {
      return line;
    }
    unfinished.put(key, line);
    return null;
  }
}

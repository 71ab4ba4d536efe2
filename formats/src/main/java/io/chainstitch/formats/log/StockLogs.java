package io.chainstitch.formats.log;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableMap;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The default logs that lack what a call needs, each with the setting that mends it. */
public final class StockLogs {
  /** The common log format. Inside a shipper's JSON, its quotes are escaped. */
  private static final String COMMON = " \\[\\d\\d/\\w{3}/\\d{4}:[\\d:]{8} [+-]\\d{4}] \\\\?\"";

  private static final String NGINX_FIELDS =
      nginxFields(
          "msec",
          "request_time",
          "remote_addr",
          "server_addr",
          "request",
          "status",
          "upstream_addr",
          "upstream_response_time",
          "upstream_status",
          "request_id");

  private static final ImmutableMap<Pattern, String> ADVICE =
      ImmutableMap.of(
          Pattern.compile(COMMON + ".{1,9999}?\" \\d+ [\\d.]+ \\[[^\\]]*] "),
          "it is ingress-nginx's default log, which has whole seconds only and not the proxy's"
              + " address; in its ConfigMap set log-format-escape-json: \"true\" and"
              + (" log-format-upstream: '{" + NGINX_FIELDS + "}', and read that as nginx"),
          Pattern.compile(COMMON + ".{1,9999}?\" \\d+ \\\\?\"[^\"]*\" \\\\?\"[^\"]*\" \\d+ms"),
          "it is Traefik's default log, which has whole seconds only; start Traefik with"
              + " --accesslog.format=json, and read that as traefik",
          Pattern.compile(COMMON),
          "it is the default log of nginx or Apache, which has no durations; in nginx set"
              + (" log_format chainstitch escape=json '{" + NGINX_FIELDS + "}', or in Apache")
              + " LogFormat '{\"msec\":\"%{end:sec}t.%{end:usec_frac}t\",\"request_time\":\"%Dus\","
              + "\"remote_addr\":\"%a\",\"server_addr\":\"%A\",\"request\":\"%r\",\"status\":\"%>s\"}'"
              + " chainstitch, and read either as nginx",
          Pattern.compile("\\bConnect from \\S+ to \\S+ \\("),
          "it is HAProxy's default log, which has no durations; set option httplog or option"
              + " tcplog, and read that as haproxy");

  private StockLogs() {}

  /** For a line, or the start of a file. */
  public static Optional<String> adviceOn(String text) {
    return ADVICE.entrySet().stream()
        .filter(log -> log.getKey().matcher(text).find())
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** These variables as members of the JSON in a log_format. */
  public static String nginxFields(String... variables) {
    return Arrays.stream(variables)
        .map(name -> "\"" + name + "\":\"$" + name + "\"")
        .collect(joining(","));
  }
}

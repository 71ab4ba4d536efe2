package io.chainstitch.benchmarks.survey;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;

/** The survey's rows. Sizes are chosen so that the large input takes a few seconds. */
final class Catalog {
  /** They manage a cluster, its topics or its settings, and no stream of records passes them. */
  static final ImmutableSet<String> WITHOUT_RECORDS =
      ImmutableSet.of("up", "down", "cluster", "flink", "topics", "rules", "notify", "inventory");

  private static final int CALLS = 30_000;
  private static final int LINES = 20_000;
  private static final int PACKETS = 30_000;
  private static final int ALERTS = 5_000;
  private static final String DIRECT = "run --direct --out=/dev/null ";
  private static final String BROKER = " --bootstrap-servers={broker} --pipeline=";
  private static final String LISTEN = " --listen=127.0.0.1:0";
  private static final String SOME_CALLS = "calls: [1-9]";

  static final ImmutableList<Row> ROWS =
      ImmutableList.<Row>builder()
          .addAll(readers())
          .addAll(commands())
          .addAll(destinations())
          .addAll(pages())
          .build();

  private Catalog() {}

  private static ImmutableList<Row> readers() {
    return ImmutableList.of(
        reader("csv", "call", CALLS, "calls {calls.csv}"),
        reader("json", "call", CALLS, "calls {calls.jsonl}"),
        reader("protobuf", "call", CALLS, "calls {calls.pb}"),
        reader("nginx", "line", LINES, "nginx {nginx.log}"),
        reader("nginx/cri", "line", LINES, "nginx {cri.log}"),
        reader("nginx/fluent-bit", "line", LINES, "nginx {fluent-bit.log}"),
        reader("envoy", "line", LINES, "envoy {envoy.log}"),
        reader("envoy/text", "line", LINES, "envoy {istio.log}"),
        reader("haproxy", "line", LINES, "haproxy {haproxy.log}"),
        reader("traefik", "line", LINES, "traefik {traefik.log}"),
        reader("packetbeat", "line", LINES, "packetbeat {packetbeat.log}"),
        reader("mapping/json", "line", LINES, "{examples}/mapping/rpc.yaml {rpc.jsonl}"),
        reader("mapping/columns", "line", LINES, "{examples}/mapping/aws-alb.yaml {alb.log}"),
        reader("mapping/pattern", "line", LINES, "{pattern.yaml} {plain.log}"),
        reader("mapping/protobuf", "call", LINES, "{protobuf.yaml} {calls.pb}"),
        reader("otlp", "span", LINES, "otlp {otlp.json}"),
        reader("otlp/protobuf", "span", LINES, "otlp {otlp.pb}"),
        reader("zipkin", "span", LINES, "zipkin {zipkin.json}"),
        reader("jaeger", "span", LINES, "jaeger {jaeger.json}"),
        reader("skywalking", "segment", 3_000, "skywalking {segments.pb}"),
        // The benchmark "capture" has the other protocols.
        reader("pcap/http", "packet", PACKETS, "pcap {http.pcap}"),
        reader("pcap/grpc", "packet", PACKETS, "pcap {grpc.pcap}"),
        reader("pcap/postgresql", "packet", PACKETS, "pcap {postgresql.pcap}"));
  }

  private static ImmutableList<Row> commands() {
    return ImmutableList.of(
        onCalls("generate", "generate --details --calls={records} --out=/dev/null"),
        onCalls("check", "check {calls.csv}"),
        onCalls("explain", "explain {id} {calls.csv}"),
        onCalls("diagnose", "diagnose {calls.csv} --from={middle}"),
        onCalls("run/csv", DIRECT + "{calls.csv} --format=csv"),
        onCalls("run/twins", DIRECT + "{calls.csv} --merge-twins=5ms"),
        onCalls("run/chains", DIRECT + "{calls.csv} --chains=/dev/null"),
        onCalls("run/rules", DIRECT + "{calls.csv} --rules={rules.yaml} --metrics=/dev/null"),
        onCalls("run/flink", "run --out=/dev/null {calls.csv}"),
        onCalls("send", "send {calls.csv}" + BROKER + "{empty}"),
        onCalls("read", "read results" + BROKER + "{results}"),
        onCalls(
            "console-consumer",
            "console-consumer --bootstrap-server {broker} --topic {results}.results"
                + " --from-beginning --max-messages {records}"
                + " --formatter io.chainstitch.formatter.JsonFormatter"),
        onCalls(
            "backfill",
            "backfill --from-calls --results-topic={empty}.results" + BROKER + "{results}"),
        new Row(
                "agent",
                "packet",
                PACKETS,
                "agent - <{http.pcap} --spool={scratch} --metrics-listen=127.0.0.1:0"
                    + (BROKER + "{empty}"))
            .saying("delivered: [1-9]"),
        new Row("traffic", "datagram", 10_000, "traffic {sflow.cap} --network={network.yaml}")
            .saying("datagrams: [1-9]"),
        new Row("collect", "datagram", 10_000, "collect" + LISTEN + BROKER + "{empty}")
            .during(Visit::sendDatagrams)
            .saying("failed: 0, not sFlow: 0, missing from sequences: 0"));
  }

  /** The webhook, DingTalk and OTLP go to a receiver of the survey's own. */
  private static ImmutableList<Row> destinations() {
    String all = "#max-age=off";
    String mail = "?from=a@example.com&to=b@example.com";
    return ImmutableList.of(
        export("clickhouse", "call", CALLS, "{clickhouse}", "{results}"),
        export("zipkin", "call", CALLS, "{zipkin}", "{results}"),
        export("otlp", "call", CALLS, "{receiver}", "{results}"),
        export("opensearch", "table", 600, "{opensearch}", "{tables}"),
        export("alertmanager", "alert", ALERTS, "{alertmanager}" + all, "{alerts}"),
        export("smtp", "alert", ALERTS, "{smtp}" + mail + all, "{alerts}"),
        export("dingtalk", "alert", ALERTS, "{receiver}" + all, "{alerts}"),
        export("webhook", "alert", ALERTS, "{receiver}" + all, "{alerts}"));
  }

  private static ImmutableList<Row> pages() {
    return ImmutableList.of(
        onCalls("run/report", DIRECT + "{calls.csv} --report={scratch}/page.html"),
        onCalls("report", "report --out={scratch}/page.html" + BROKER + "{results}"),
        onCalls("watch", "watch {calls.csv}" + LISTEN).during(Visit::lookOnceItHasRead),
        onCalls("serve", "serve" + LISTEN + BROKER + "{results}").during(Visit::lookOnceItRests),
        new Row("watch/api", "request", 400, "watch {examples}/incident.csv" + LISTEN)
            .during(Visit::keepAsking));
  }

  private static Row reader(String name, String record, int usual, String formatAndFile) {
    return new Row(name, record, usual, DIRECT + "--input-format=" + formatAndFile)
        .saying(SOME_CALLS);
  }

  private static Row onCalls(String name, String command) {
    return new Row(name, "call", CALLS, command);
  }

  private static Row export(String kind, String record, int usual, String url, String pipeline) {
    String name = "export/" + kind + (url.startsWith("{receiver}") ? "†" : "");
    return new Row(name, record, usual, "export --export=" + kind + "=" + url + BROKER + pipeline)
        .saying("records: [1-9]");
  }
}

package io.chainstitch.benchmarks.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.call.Call;
import io.chainstitch.cli.generate.TrafficSettings;
import io.chainstitch.local.Installation;
import io.chainstitch.local.Ports;
import io.chainstitch.process.Cleanup;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.Proxy;
import java.net.URI;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Feeds {@code watch} a live stream. The delay is the age of the newest chain on the page: the
 * chain that ended just after that one has waited so long, and is not there yet.
 */
@Command(name = "watch", description = "The delay, the rate and the memory of watch.")
public final class WatchCommand extends Scenario {
  private static final long SAMPLE_MS = 500;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Calls a second, over a host for every 20 (default: 5000).")
  private int rate = 5_000;

  private String address = "";

  @Override
  void measure(ObjectNode figures) throws Exception {
    long runMs = TimeUnit.MINUTES.toMillis(quick ? 4 : 20);
    address = Ports.LOOPBACK + ":" + Ports.pick();
    Process watch =
        new ProcessBuilder(
                Installation.find().launcher().toString(), "watch", "-", "--listen=" + address)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    Cleanup stop = Cleanup.of(watch::destroy);
    PrintStream calls =
        new PrintStream(new BufferedOutputStream(watch.getOutputStream()), false, UTF_8);
    TrafficSettings settings =
        TrafficSettings.of(Long.MAX_VALUE / 2, rate, rate / (RATE / HOSTS), SEED);
    try (stop;
        LiveFeed feed = new LiveFeed(call -> write(call, calls), settings.withMaxDisorderMs(0))) {
      Histogram delaysMs = new Histogram(3);
      long beganMs = System.currentTimeMillis();
      long furthestBehindMs = 0;
      // The first samples would find no page, or no chain.
      Thread.sleep(TimeUnit.SECONDS.toMillis(15));
      while (System.currentTimeMillis() - beganMs < runMs) {
        JsonNode newest = get("/api/chains?limit=1").path(0);
        long endMs = newest.path("start_at_ms").asLong(beganMs) + newest.path("total_ms").asLong();
        delaysMs.recordValue(Math.max(0, System.currentTimeMillis() - endMs));
        furthestBehindMs = Math.max(furthestBehindMs, feed.behindMs());
        Thread.sleep(SAMPLE_MS);
      }
      figures.put("seconds", runMs / 1_000).put("calls_per_second", rate);
      figures.put("feed_behind_max_ms", furthestBehindMs);
      figures.put("delay_p50_s", round(delaysMs.getValueAtPercentile(50) / 1e3));
      figures.put("delay_max_s", round(delaysMs.getMaxValue() / 1e3));
      figures.put("peak_resident_mb", Rig.peakResidentBytes(watch.pid()) >> 20);
      figures.put(
          "cores_used",
          round(watch.info().totalCpuDuration().orElseThrow().toMillis() / (double) runMs));
      figures.put("warnings", get("/api/status").path("warnings").toString());
    }
  }

  private JsonNode get(String path) throws IOException {
    URI uri = URI.create("http://" + address + path);
    try (InputStream in = uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new ObjectMapper().readTree(in);
    }
  }

  private static void write(Call call, PrintStream out) {
    out.print(
        "{\"id\":\""
            + call.id()
            + "\",\"src_ip\":\""
            + call.srcIp()
            + "\",\"dst_ip\":\""
            + call.dstIp());
    out.print(
        "\",\"start_at_ms\":" + call.startMs() + ",\"latency_msec\":" + call.latencyMs() + "}\n");
  }
}

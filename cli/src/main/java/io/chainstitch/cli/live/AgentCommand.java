package io.chainstitch.cli.live;

import io.chainstitch.call.Call;
import io.chainstitch.cli.input.CaptureLosses;
import io.chainstitch.cli.inventory.KubernetesOptions;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.join.Span;
import io.chainstitch.kubernetes.ClusterWatch;
import io.chainstitch.live.agent.Agent;
import io.chainstitch.live.agent.CallSpool;
import io.chainstitch.live.agent.MetricsPage;
import io.chainstitch.live.agent.SpoolDirectory;
import io.chainstitch.live.capture.OwnTraffic;
import io.chainstitch.live.capture.Tcpdump;
import io.chainstitch.local.LocalCluster;
import io.chainstitch.options.Converters;
import io.chainstitch.options.ListenAddress;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.ReadOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.text.SafeText;
import io.chainstitch.wire.transport.Counts;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Reads packets on one thread, and has an {@link Agent} deliver their calls on another. */
@Command(
    name = "agent",
    description = {
      "Writes this machine's calls, read from its packets, to the calls topic.",
      "They wait in the spool until the brokers have them. When its input ends, it ends once the"
          + " spool is delivered."
    },
    footer = {
      "  chainstitch agent --interface any --spool /var/lib/chainstitch --bootstrap-servers kafka:9092",
      "  sudo tcpdump -i eth0 -U -w - | chainstitch agent - --spool spool"
    })
public final class AgentCommand implements Callable<Integer> {
  private static final int METRICS_PORT = 7_412;

  @Parameters(
      arity = "0..1",
      paramLabel = "-",
      description = "Reads a capture from standard input.")
  private @Nullable String input;

  @Mixin private InterfaceOptions capture;

  @Option(
      names = "--spool",
      paramLabel = "DIR",
      required = true,
      description = "Where calls wait, also while the agent is down.")
  private Path directory = Path.of("");

  @Option(
      names = "--spool-mb",
      paramLabel = "N",
      converter = Converters.Count.class,
      description =
          "The spool's size. Beyond it, new calls are dropped and counted (default: 1024).")
  private int spoolMb = 1_024;

  @Option(
      names = "--metrics-listen",
      paramLabel = "HOST:PORT",
      description = "Where Prometheus finds /metrics (default: 127.0.0.1:7412, if that is free).")
  private @Nullable String metricsListen;

  @Mixin private KubernetesOptions kubernetes;
  @Mixin private ReadOptions reading;
  @Mixin private BrokerOptions broker;

  private final CaptureLosses losses = new CaptureLosses();
  private final AtomicLong rejected = new AtomicLong();

  @Override
  public Integer call() throws InterruptedException {
    capture.checkAgainst(input);
    if (input != null && !input.equals("-")) {
      throw new UsageException("the agent reads no files; write - < " + SafeText.quote(input));
    }
    PipelineOptions pipeline = broker.pipeline();
    ReadSettings settings = ReadSettings.of(reading);
    try (SpoolDirectory state = new SpoolDirectory(directory);
        CallSpool spool = new CallSpool(state, (long) spoolMb << 20);
        ClusterWatch cluster = kubernetes.open();
        MetricsPage metrics = new MetricsPage();
        Tcpdump tcpdump = capture.open()) {
      Agent agent = new Agent(spool, pipeline, ProgressLine::println);
      show(metrics, agent, tcpdump, cluster);
      Calls calls = new Calls(agent, cluster == null ? call -> call : cluster.names()::apply);
      run(
          agent,
          new CallReader(Formats.named("pcap"), settings.withMadeKey(state.clueKey()), calls),
          tcpdump);
      return agent.dropped() + rejected.get() > 0 ? ExitStatus.SOME_REJECTED : ExitStatus.DONE;
    } catch (IOException e) {
      throw CommandFailure.cannot("use the spool " + directory, e);
    }
  }

  private static void run(Agent agent, CallReader reader, @Nullable Tcpdump tcpdump)
      throws IOException, InterruptedException {
    Reading packets =
        new Reading(() -> read(reader, tcpdump == null ? System.in : tcpdump.packets()), tcpdump);
    Runnable endInput = () -> Optional.ofNullable(tcpdump).ifPresent(Tcpdump::close);
    try (Stopping stopping = new Stopping(endInput, () -> ProgressLine.println(agent.summary()))) {
      agent.deliver(() -> packets.hasEnded() || (stopping.isAsked() && tcpdump == null));
      if (packets.hasEnded()) {
        packets.check();
      }
    }
  }

  private static void read(CallReader reader, InputStream packets) {
    try {
      reader.readFile(packets, null);
    } catch (IOException e) {
      throw CommandFailure.cannot("read the capture", e);
    }
  }

  private void show(
      MetricsPage page, Agent agent, @Nullable Tcpdump tcpdump, @Nullable ClusterWatch cluster) {
    agent.showIn(page);
    losses.showIn(page);
    page.counter(
        "packets_rejected", "Packets that were damaged, or gave no valid call.", rejected::get);
    if (tcpdump != null) {
      page.counter("packets_dropped", "Packets that the kernel dropped.", tcpdump::dropped);
    }
    if (cluster != null) {
      page.gauge(
          "kubernetes_up",
          "Whether the cluster is being followed.",
          () -> cluster.isCurrent() ? 1 : 0);
    }
    InetSocketAddress address =
        ListenAddress.parse(
            "--metrics-listen", metricsListen == null ? "127.0.0.1" : metricsListen, METRICS_PORT);
    try {
      ProgressLine.println(
          "metrics on http://%s:%d/metrics"
              .formatted(address.getHostString(), page.listen(address)));
    } catch (IOException e) {
      CommandFailure failure =
          CommandFailure.cannot(
              "serve metrics on " + address.getHostString() + ":" + address.getPort(), e);
      if (metricsListen != null) {
        throw failure;
      }
      ProgressLine.println(failure.getMessage() + "; choose another with --metrics-listen");
    }
  }

  private final class Calls implements Outcomes {
    private static final int REJECTS_SHOWN = 10;

    private final OwnTraffic own =
        OwnTraffic.ofClient(
            broker.pipeline().bootstrapServers(), LocalCluster.fromEnvironment()::pids);
    private final Agent agent;
    private final UnaryOperator<Call> names;

    Calls(Agent agent, UnaryOperator<Call> names) {
      this.agent = agent;
      this.names = names;
    }

    @Override
    public void accept(Call call, long packet) {
      if (!own.includes(call)) {
        agent.add(names.apply(call));
      }
    }

    @Override
    public void capturing(Supplier<Counts> counts) {
      losses.follow(counts);
    }

    @Override
    public void span(Span span, long line) {
      throw new IllegalStateException("a capture holds no spans");
    }

    @Override
    public void reject(long packet, String reason, byte[] record) {
      if (rejected.incrementAndGet() <= REJECTS_SHOWN) {
        note("packet " + packet + ": " + reason);
      }
    }

    @Override
    public void note(String message) {
      ProgressLine.println(SafeText.escape(message));
    }
  }
}

package io.chainstitch.cli.generate;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Made-up calls with their true parents, in the order that a collector would deliver them.
 *
 * <p>The hosts are split into applications of a fixed size, each a graph of services. So ten times
 * the rate over ten times the hosts loads each host the same. Nine calls in ten take under 300 ms,
 * and a request times out after 20 s. Memory follows the rate times the disorder, not the number of
 * calls. The same settings give the same calls on every JVM.
 */
public final class Traffic implements Iterator<Traffic.TracedCall> {
  private static final int HOSTS_PER_APPLICATION = 40;
  private static final long FIRST_ORDER = 1_000_000;
  private static final int DISTINCT_GRAPHS = 25;
  private static final int CALIBRATION_CALLS = 100_000;

  private final TrafficSettings settings;
  private final SplittableRandom random;
  private final List<Application> applications = new ArrayList<>();
  private final String[] addresses;
  private final String[] services;
  private final @Nullable MadeUpDetails details;
  private final Arrivals arrivals;
  private final Requests requests;
  private final long idSalt;
  private double elapsedMs;
  private long delivered;

  /**
   * A call, and the id of the call that caused it: empty for a root. A request's calls share its
   * order.
   */
  public record TracedCall(Call call, String parentId, long order) {}

  public Traffic(TrafficSettings settings) {
    this(settings, null);
  }

  /** The same calls with details, and with about so many bytes of further tags. */
  public static Traffic withDetails(TrafficSettings settings, int tagBytes) {
    return new Traffic(settings, new MadeUpDetails(tagBytes));
  }

  Traffic(TrafficSettings settings, @Nullable MadeUpDetails details) {
    this.details = details;
    services = new String[settings.hosts()];
    services[Requests.GATEWAY] = "gateway";
    this.settings = settings;
    random = new SplittableRandom(settings.seed());
    idSalt = random.nextLong();
    addresses = new String[settings.hosts()];
    for (int host = 0; host < addresses.length; host++) {
      addresses[host] = "10." + host / 64_000 + "." + host / 250 % 256 + "." + (host % 250 + 1);
    }
    deploy();
    arrivals = new Arrivals(settings.maxDisorderMs(), random.split());
    requests = new Requests(random.split(), settings.gatewayShare(), settings.calls(), arrivals);
  }

  @Override
  public boolean hasNext() {
    return delivered < settings.calls();
  }

  @Override
  public TracedCall next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    while (!arrivals.advance(requests.isSpent() ? Long.MAX_VALUE : (long) elapsedMs)) {
      Application application = applications.get(random.nextInt(applications.size()));
      long calls = requests.make(application, elapsedMs);
      elapsedMs -= StrictMath.log(1 - random.nextDouble()) * calls * 1_000 / settings.rate();
    }
    delivered++;
    Call call =
        Call.of(
            id(arrivals.number()),
            addresses[arrivals.src()],
            addresses[arrivals.dst()],
            settings.startMs() + arrivals.startMs(),
            arrivals.latencyMs());
    if (details != null) {
      DetailsBuilder timed =
          Details.builder()
              .startUs(settings.startMs() * 1_000 + arrivals.startUs())
              .endUs(settings.startMs() * 1_000 + arrivals.endUs())
              .srcService(services[arrivals.src()]);
      call = details.add(call, timed, services[arrivals.dst()], idSalt + arrivals.root());
    }
    return new TracedCall(
        call,
        arrivals.parent() == Requests.NO_PARENT ? "" : id(arrivals.parent()),
        FIRST_ORDER + arrivals.root());
  }

  private void deploy() {
    int firstHost = settings.gatewayShare() > 0 ? Requests.GATEWAY + 1 : 0;
    int hosts = settings.hosts() - firstHost;
    int count = Math.max(1, Math.round((float) hosts / HOSTS_PER_APPLICATION));
    int distinct = Math.min(count, DISTINCT_GRAPHS);
    for (int i = 0; i < count; i++) {
      int size = hosts / count + (i < hosts % count ? 1 : 0);
      Application application;
      if (i < distinct) {
        application = new Application(new ServiceGraph(hosts / count - 1, random), firstHost, size);
        Requests.calibrate(
            application, settings.gatewayShare(), CALIBRATION_CALLS / distinct, random);
      } else {
        application = new Application(applications.get(i % distinct).graph(), firstHost, size);
      }
      application.nameHosts(count == 1 ? "" : "app" + i + "-", services);
      applications.add(application);
      firstHost += size;
    }
  }

  /** Each step can be undone, so ids are distinct; yet they tell nothing of order or descent. */
  private String id(long number) {
    long bits = (number + idSalt) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    return HexFormat.of().toHexDigits(bits ^ (bits >>> 32));
  }
}

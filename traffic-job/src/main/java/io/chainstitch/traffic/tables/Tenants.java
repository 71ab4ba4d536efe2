package io.chainstitch.traffic.tables;

import io.chainstitch.traffic.sflow.SampledPacket;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Names the owner of a flow: by its VNI, else by its address; from the file, else a service. */
public final class Tenants implements AutoCloseable {
  private static final String UNKNOWN = "unknown";

  private final Network network;
  private final TenantService.@Nullable Settings settings;
  private final AtomicLong unanswered = new AtomicLong();
  private @Nullable TenantService service;

  public Tenants(Network network, TenantService.@Nullable Settings settings) {
    this.network = network;
    this.settings = settings;
  }

  /** The owners that the service should have named, and did not in time. Any thread may ask. */
  public long unanswered() {
    return unanswered.get();
  }

  @Override
  public void close() {
    if (service != null) {
      service.close();
    }
  }

  boolean mustAsk(Flow owner) {
    String known =
        owner.vni == SampledPacket.NO_VNI
            ? network.tenantOf(owner.address)
            : network.tenantOf(owner.vni);
    return settings != null && known == null;
  }

  String byFile(Flow owner) {
    String tenant = network.tenantOf(owner.vni);
    tenant = tenant != null ? tenant : network.tenantOf(owner.address);
    return tenant != null ? tenant : UNKNOWN;
  }

  String giveUp(Flow owner) {
    unanswered.incrementAndGet();
    return byFile(owner);
  }

  /** Their names in order, when all are known or time is up. It never fails. */
  CompletableFuture<List<String>> ask(List<Flow> owners) {
    if (settings == null || owners.isEmpty()) {
      // Owners wait here with no service only if it was switched off with a restart.
      return CompletableFuture.completedFuture(names(owners, Collections.emptyList()));
    }
    if (service == null) {
      service = new TenantService(settings);
    }
    List<CompletableFuture<String>> answers = new ArrayList<>();
    for (Flow owner : owners) {
      answers.add(ask(owner, service));
    }
    return service.whenDoneOrLate(answers).thenApply(unused -> names(owners, answers));
  }

  private CompletableFuture<String> ask(Flow owner, TenantService asked) {
    CompletableFuture<Optional<String>> byVni =
        owner.vni == SampledPacket.NO_VNI
            ? CompletableFuture.completedFuture(Optional.empty())
            : asked.get("vni", String.valueOf(owner.vni), owner.bytes);
    return byVni.thenCompose(
        found -> {
          String known = found.isPresent() ? found.get() : network.tenantOf(owner.address);
          return known != null
              ? CompletableFuture.completedFuture(known)
              : asked
                  .get("address", owner.address.toString(), owner.bytes)
                  .thenApply(name -> name.orElse(UNKNOWN));
        });
  }

  private List<String> names(List<Flow> owners, List<CompletableFuture<String>> answers) {
    List<String> names = new ArrayList<>();
    for (int at = 0; at < owners.size(); at++) {
      boolean answered =
          at < answers.size()
              && answers.get(at).isDone()
              && !answers.get(at).isCompletedExceptionally();
      names.add(answered ? answers.get(at).join() : giveUp(owners.get(at)));
    }
    return names;
  }
}

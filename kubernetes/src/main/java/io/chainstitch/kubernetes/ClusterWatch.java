package io.chainstitch.kubernetes;

import com.google.common.base.Throwables;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.CommandFailure;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.discovery.v1.EndpointSlice;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import io.fabric8.kubernetes.client.informers.cache.ReducedStateItemStore;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Follows a cluster's pods, Services and EndpointSlices. It only lists and watches. */
public final class ClusterWatch implements AutoCloseable {
  private static final long PAGE = 500;
  private static final int FIRST_LIST_MINUTES = 5;

  private final History history = new History();
  private final KubernetesClient client;
  private final List<SharedIndexInformer<?>> informers = new ArrayList<>();

  private ClusterWatch(Config config) {
    config.setRequestRetryBackoffLimit(2);
    // Over HTTP/2 the server closes the connection with a 401, and the JDK loses the status.
    config.setHttp2Disable(true);
    // Handlers run as events come, so that all that was listed is known when a list returns.
    client =
        new KubernetesClientBuilder().withConfig(config).withTaskExecutor(Runnable::run).build();
  }

  /**
   * Returns when the cluster has been listed. From then on it outlasts the API server's absence.
   *
   * @param kubeconfig by default {@code $KUBECONFIG}, {@code ~/.kube/config} or the pod's account
   */
  public static ClusterWatch start(@Nullable Path kubeconfig) {
    ClusterWatch watch = new ClusterWatch(config(kubeconfig));
    History history = watch.history;
    try {
      watch.follow(
          Pod.class,
          (pod, gone) ->
              history.hold(Resources.uid(pod), gone ? List.of() : Resources.holders(pod), now()));
      watch.follow(
          Service.class,
          (service, gone) ->
              history.hold(
                  Resources.uid(service), gone ? List.of() : Resources.holders(service), now()));
      watch.follow(EndpointSlice.class, watch::list);
    } catch (RuntimeException e) {
      watch.close();
      throw e;
    }
    return watch;
  }

  public ClusterNames names() {
    return new ClusterNames(history);
  }

  /** False while the API server is away, and names may be out of date. */
  public boolean isCurrent() {
    return informers.stream().allMatch(SharedIndexInformer::isWatching);
  }

  /** The cluster as it is now, as a file for {@code --inventory}. */
  public String inventory() {
    synchronized (history) {
      return InventoryText.of(history);
    }
  }

  @Override
  public void close() {
    informers.forEach(SharedIndexInformer::close);
    client.close();
  }

  private void list(EndpointSlice slice, boolean gone) {
    // What the first list holds was there before this process was.
    long fromMs = informers.size() < 3 ? Resources.createdMs(slice) : now();
    history.list(
        Resources.uid(slice), gone ? List.of() : Resources.endpoints(slice, fromMs), now());
  }

  private <T extends HasMetadata> void follow(Class<T> type, BiConsumer<T, Boolean> onChange) {
    SharedIndexInformer<T> informer =
        client
            .resources(type)
            .inAnyNamespace()
            .withLimit(PAGE)
            .runnableInformer(0)
            // Whole pods would take many times the memory of their addresses.
            .itemStore(
                new ReducedStateItemStore<>(
                    ReducedStateItemStore.UID_KEY_STATE, type, client.getKubernetesSerialization()))
            .removeNamespaceIndex()
            .exceptionHandler((started, failure) -> started)
            .addEventHandler(new Changes<>(onChange));
    try {
      informer.start().toCompletableFuture().orTimeout(FIRST_LIST_MINUTES, TimeUnit.MINUTES).join();
    } catch (CompletionException | KubernetesClientException e) {
      throw new CommandFailure(
          "cannot follow the %s of %s: %s"
              .formatted(HasMetadata.getPlural(type), client.getMasterUrl(), reason(e)),
          e);
    }
    informers.add(informer);
  }

  private static String reason(RuntimeException failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof KubernetesClientException refusal) {
        if (refusal.getCode() == HttpURLConnection.HTTP_FORBIDDEN) {
          return "not allowed. Give this account a ClusterRole that may list and watch pods,"
              + " services and endpointslices";
        } else if (refusal.getCode() == HttpURLConnection.HTTP_UNAUTHORIZED) {
          return "the server does not accept the login";
        }
      }
    }
    return Throwables.getRootCause(failure).toString();
  }

  private static Config config(@Nullable Path kubeconfig) {
    if (kubeconfig != null) {
      try {
        Files.newInputStream(kubeconfig).close();
        return withCluster(
            Config.fromKubeconfig(kubeconfig.toFile()), kubeconfig + " names no cluster");
      } catch (IOException e) {
        throw CommandFailure.cannot("read " + kubeconfig, e);
      } catch (UsageException e) {
        throw e;
      } catch (RuntimeException e) {
        // The parser's message would quote the file, which holds credentials.
        throw new UsageException(kubeconfig + " is not a kubeconfig file");
      }
    }
    Config found = Config.autoConfigure(null);
    return System.getenv("KUBERNETES_SERVICE_HOST") != null
        ? found
        : withCluster(found, "no Kubernetes cluster is known here; give --kubeconfig FILE");
  }

  /** With none, the client would try a name of its own. */
  private static Config withCluster(Config config, String otherwise) {
    if (config.getCurrentContext() == null) {
      throw new UsageException(otherwise);
    }
    return config;
  }

  private static long now() {
    return System.currentTimeMillis();
  }

  private final class Changes<T> implements ResourceEventHandler<T> {
    private final BiConsumer<T, Boolean> onChange;

    Changes(BiConsumer<T, Boolean> onChange) {
      this.onChange = onChange;
    }

    @Override
    public void onAdd(T resource) {
      change(resource, false);
    }

    @Override
    public void onUpdate(T old, T resource) {
      change(resource, false);
    }

    @Override
    public void onDelete(T resource, boolean finalStateUnknown) {
      change(resource, true);
    }

    private void change(T resource, boolean gone) {
      synchronized (history) {
        onChange.accept(resource, gone);
        history.forgetOld(now());
      }
    }
  }
}

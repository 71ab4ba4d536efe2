package io.chainstitch.cli.inventory;

import io.chainstitch.kubernetes.ClusterWatch;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which Kubernetes cluster names the addresses, if any. */
public final class KubernetesOptions {
  @Option(
      names = "--kubernetes",
      description = "Names addresses after the cluster's Services, as NAME.NAMESPACE.")
  private boolean kubernetes;

  @Option(
      names = "--kubeconfig",
      paramLabel = "FILE",
      description = "The cluster (default: $KUBECONFIG, ~/.kube/config, or this pod's account).")
  private @Nullable Path kubeconfig;

  /** Starts to follow the cluster. Null if none is wanted. */
  public @Nullable ClusterWatch open() {
    return kubernetes || kubeconfig != null ? ClusterWatch.start(kubeconfig) : null;
  }
}

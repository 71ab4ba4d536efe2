package io.chainstitch.cli.inventory;

import io.chainstitch.kubernetes.ClusterWatch;
import io.chainstitch.options.UsageException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Prints a cluster's inventory. */
@Command(
    name = "inventory",
    description =
        "Prints a Kubernetes cluster's services and addresses, as a file for --inventory.",
    footer = "  chainstitch inventory --kubernetes > inventory.yaml")
public final class InventoryCommand implements Runnable {
  @Mixin private KubernetesOptions kubernetes;

  @Override
  public void run() {
    try (ClusterWatch cluster = kubernetes.open()) {
      if (cluster == null) {
        throw new UsageException("say where the inventory comes from: --kubernetes");
      }
      System.out.print(cluster.inventory());
    }
  }
}

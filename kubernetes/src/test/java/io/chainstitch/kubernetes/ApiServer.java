package io.chainstitch.kubernetes;

import static org.awaitility.Awaitility.await;

import io.chainstitch.oracle.ServerProcess;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodIP;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Kubernetes' own API server and etcd on loopback, with no nodes and no controllers. */
public final class ApiServer implements AutoCloseable {
  private final Path program = ServerProcess.installed("kubernetes/bin/kube-apiserver");
  private final ServerProcess etcd = new ServerProcess();
  private final Path directory = etcd.directory();
  private final int port = ServerProcess.freePort();
  private Process server;
  private KubernetesClient admin;

  public ApiServer() throws Exception {
    String peer = "http://127.0.0.1:" + ServerProcess.freePort();
    etcd.start(
        List.of(
            program.resolveSibling("etcd").toString(),
            "--listen-client-urls=" + etcd.url(),
            "--advertise-client-urls=" + etcd.url(),
            "--listen-peer-urls=" + peer,
            "--initial-advertise-peer-urls=" + peer,
            "--initial-cluster=default=" + peer,
            "--unsafe-no-fsync"),
        "/health");
    byte[] key = KeyPairGenerator.getInstance("RSA").generateKeyPair().getPrivate().getEncoded();
    Files.writeString(
        directory.resolve("key.pem"),
        "-----BEGIN PRIVATE KEY-----\n%s\n-----END PRIVATE KEY-----\n"
            .formatted(Base64.getMimeEncoder().encodeToString(key)));
    Files.writeString(
        directory.resolve("tokens.csv"),
        "admin,admin,1,system:masters\nreader,system:serviceaccount:default:reader,2\nstranger,stranger,3\n");
    Runtime.getRuntime().addShutdownHook(new Thread(this::kill));
    start(port);
  }

  /** For "admin", "reader" or "stranger". Only the first has rights from the start. */
  public Path kubeconfig(String user) throws IOException {
    return kubeconfig(user, port);
  }

  public void service(String name, String addresses) {
    create(
        "{apiVersion: v1, kind: Service, metadata: {name: %s}, spec: {%s, ports: [{port: 80}]}}"
            .formatted(name, addresses));
  }

  public Pod pod(String name, String spec, String... addresses) {
    create(
        "{apiVersion: v1, kind: Pod, metadata: {name: %s}, spec: {%s containers: [{name: c, image: c}]}}"
            .formatted(name, spec));
    Pod pod = admin.pods().withName(name).get();
    pod.getStatus().setPodIP(addresses[0]);
    pod.getStatus().setPodIPs(Stream.of(addresses).map(PodIP::new).toList());
    return admin.resource(pod).updateStatus();
  }

  public void slice(String service, String family, int port, Pod... pods) {
    String endpoints =
        Stream.of(pods)
            .map(
                pod ->
                    "{addresses: ['%s'], targetRef: {kind: Pod, uid: '%s'}}"
                        .formatted(
                            pod.getStatus().getPodIPs().get(family.equals("IPv4") ? 0 : 1).getIp(),
                            pod.getMetadata().getUid()))
            .collect(Collectors.joining(", "));
    create(
        """
        {apiVersion: discovery.k8s.io/v1, kind: EndpointSlice, addressType: %s, ports: [{port: %d}], endpoints: [%s],
          metadata: {name: %s-%s, labels: {kubernetes.io/service-name: %4$s}}}"""
            .formatted(family, port, endpoints, service, family.toLowerCase()));
  }

  private void create(String yaml) {
    // A server that has just started may not have made its namespace or its ranges yet.
    await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .untilAsserted(() -> admin.resource("---\n" + yaml).create());
  }

  public void delete(Pod pod) {
    admin.resource(pod).withGracePeriod(0).delete();
  }

  public int port() {
    return port;
  }

  /** At another port than its own, it serves the same cluster unseen by its clients. */
  public void start(int atPort) throws IOException {
    server =
        new ProcessBuilder(
                program.toString(),
                "--etcd-servers=" + etcd.url(),
                "--bind-address=127.0.0.1",
                "--advertise-address=127.0.0.1",
                "--secure-port=" + atPort,
                "--cert-dir=certs",
                "--endpoint-reconciler-type=none",
                "--disable-admission-plugins=ServiceAccount",
                "--authorization-mode=RBAC",
                "--token-auth-file=tokens.csv",
                "--service-account-issuer=test",
                "--service-account-key-file=key.pem",
                "--service-account-signing-key-file=key.pem",
                "--service-cluster-ip-range=10.96.0.0/16,fd00:96::/112")
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("api.log").toFile())
            .start();
    Config config = Config.fromKubeconfig(kubeconfig("admin", atPort).toFile());
    config.setRequestRetryBackoffLimit(0);
    admin = new KubernetesClientBuilder().withConfig(config).build();
    await()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(300))
        .failFast("the API server ended", () -> !server.isAlive())
        .ignoreExceptions()
        .until(() -> "ok".equals(admin.raw("/readyz")));
  }

  public void kill() {
    if (admin != null) {
      admin.close();
    }
    if (server != null) {
      server.destroyForcibly().onExit().join();
    }
  }

  @Override
  public void close() {
    kill();
    etcd.close();
  }

  private Path kubeconfig(String user, int atPort) throws IOException {
    return Files.writeString(
        directory.resolve(user + atPort + ".yaml"),
        """
        apiVersion: v1
        kind: Config
        current-context: test
        clusters: [{name: test, cluster: {server: "https://127.0.0.1:%d", insecure-skip-tls-verify: true}}]
        users: [{name: test, user: {token: %s}}]
        contexts: [{name: test, context: {cluster: test, user: test, namespace: default}}]
        """
            .formatted(atPort, user));
  }
}

package io.chainstitch.local;

import static org.awaitility.Awaitility.await;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.chainstitch.cli.topics.TestPipeline;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/**
 * One broker with ACLs for all the tests of a JVM. Its plain-text listener may do anything. On the
 * other, a user logs in with SASL and may do only what a test has granted.
 */
public final class SecuredBroker {
  /** With the characters that a JAAS line must escape. */
  public static final String PASSWORD = "open\"sesame\\42";

  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required";

  private static SecuredBroker shared;

  private final Path directory = Files.createTempDirectory("chainstitch-secured-broker");
  private final Path passwordFile =
      Files.writeString(directory.resolve("password"), PASSWORD + "\n");
  private final String saslServers = BrokerFiles.address(Ports.pick());
  private final LocalBroker broker;

  private SecuredBroker() throws IOException {
    broker =
        LocalBroker.start(
            directory,
            Map.of(
                "listeners",
                "SASL://" + saslServers,
                "listener.security.protocol.map",
                "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL:SASL_PLAINTEXT",
                "sasl.enabled.mechanisms",
                "PLAIN",
                "listener.name.sasl.plain.sasl.jaas.config",
                LOGIN + " user_ops=\"open\\\"sesame\\\\42\";",
                "authorizer.class.name",
                "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "super.users",
                "User:ANONYMOUS"));
  }

  public static synchronized SecuredBroker shared() {
    if (shared == null) {
      try {
        shared = new SecuredBroker();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      Runtime.getRuntime().addShutdownHook(new Thread(shared::remove));
    }
    return shared;
  }

  /** A new pipeline with topics of one partition, as seen with every right. */
  public TestPipeline newPipeline() {
    TestPipeline pipeline = new TestPipeline(broker.bootstrapServers(), TestBroker.newPipeline());
    pipeline.succeed("topics", "--partitions", 1);
    return pipeline;
  }

  /** The options of the restricted user, whose password is in a file. */
  public List<String> asUser(TestPipeline pipeline) {
    return asUser(pipeline, "${file:" + passwordFile + "}");
  }

  public List<String> asUser(TestPipeline pipeline, String password) {
    return List.of(
        "--bootstrap-servers=" + saslServers,
        "--pipeline=" + pipeline.name(),
        "--kafka=security.protocol=SASL_PLAINTEXT",
        "--kafka=sasl.mechanism=PLAIN",
        "--kafka=sasl.jaas.config=%s username=\"ops\" password=\"%s\";".formatted(LOGIN, password));
  }

  /** Exactly what docs/security.md lists. */
  public void grantAsDocumented(TestPipeline pipeline) throws Exception {
    grant(
        pipeline,
        ResourceType.TOPIC,
        AclOperation.READ,
        AclOperation.WRITE,
        AclOperation.DESCRIBE_CONFIGS);
    grant(pipeline, ResourceType.GROUP, AclOperation.READ);
    grant(pipeline, ResourceType.TRANSACTIONAL_ID, AclOperation.WRITE);
  }

  /** Allows the user these operations on whatever starts with the pipeline's name and a dot. */
  public void grant(TestPipeline pipeline, ResourceType type, AclOperation... operations)
      throws Exception {
    List<AclBinding> acls = new ArrayList<>();
    for (AclOperation operation : operations) {
      acls.add(
          new AclBinding(
              new ResourcePattern(type, pipeline.name() + ".", PatternType.PREFIXED),
              new AccessControlEntry("User:ops", "*", operation, AclPermissionType.ALLOW)));
    }
    try (Admin admin = pipeline.admin()) {
      admin.createAcls(acls).all().get();
      for (AclBinding acl : acls) {
        await()
            .pollDelay(Duration.ZERO)
            .atMost(Duration.ofMinutes(1))
            .until(() -> !admin.describeAcls(acl.toFilter()).values().get().isEmpty());
      }
    }
  }

  private void remove() {
    broker.close();
    try {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

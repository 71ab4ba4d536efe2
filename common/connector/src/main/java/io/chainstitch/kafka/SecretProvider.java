package io.chainstitch.kafka;

import com.google.common.collect.Maps;
import io.chainstitch.options.Secret;
import io.chainstitch.options.UsageException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigData;
import org.apache.kafka.common.config.ConfigTransformer;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.provider.ConfigProvider;

/**
 * Lets each Kafka client read the {@link Secret}s in its settings as it is made, so settings can be
 * stored in a job graph whole.
 */
public final class SecretProvider implements ConfigProvider {
  private static final String PROVIDERS = AbstractConfig.CONFIG_PROVIDERS_CONFIG;
  private static final String NAME = "chainstitch";
  private static final String QUOTED = "quoted-";

  /** Points the references in these settings at this provider, unless the user has named one. */
  static void install(Properties config) {
    String others = config.getProperty(PROVIDERS, "");
    List<String> taken = Arrays.asList(others.split(",", -1));
    boolean used = false;
    for (String key : config.stringPropertyNames()) {
      String value = config.getProperty(key);
      for (String kind : Arrays.asList("file", "env")) {
        if (!taken.contains(kind)) {
          if (key.equals(SaslConfigs.SASL_JAAS_CONFIG)) {
            value = value.replace("\"${" + kind + ":", "\"${" + NAME + ":" + QUOTED + kind + ":");
          }
          value = value.replace("${" + kind + ":", "${" + NAME + ":" + kind + ":");
        }
      }
      used |= !value.equals(config.setProperty(key, value));
    }
    if (used) {
      config.setProperty(PROVIDERS, others.isEmpty() ? NAME : others + "," + NAME);
      config.setProperty(PROVIDERS + "." + NAME + ".class", SecretProvider.class.getName());
    }
  }

  /** Why one of the secrets in the user's settings cannot be read here, if that is so. */
  static Optional<String> findUnreadable(Properties user) {
    Properties config = new Properties();
    config.putAll(user);
    install(config);
    try {
      new ConfigTransformer(Collections.singletonMap(NAME, new SecretProvider()))
          .transform(Maps.fromProperties(config));
      return Optional.empty();
    } catch (UsageException e) {
      return Optional.ofNullable(e.getMessage());
    }
  }

  @Override
  public ConfigData get(String kind, Set<String> names) {
    Map<String, String> values = new HashMap<>();
    for (String name : names) {
      String value = Secret.of("${" + kind.replace(QUOTED, "") + ":" + name + "}").reveal();
      values.put(
          name,
          kind.startsWith(QUOTED) ? value.replace("\\", "\\\\").replace("\"", "\\\"") : value);
    }
    return new ConfigData(values);
  }

  @Override
  public ConfigData get(String kind) {
    return new ConfigData(Collections.emptyMap());
  }

  @Override
  public void configure(Map<String, ?> settings) {}

  @Override
  public void close() {}
}

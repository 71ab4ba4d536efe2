package io.chainstitch.local;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import io.chainstitch.process.CommandFailure;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.runtime.clusterframework.TaskExecutorProcessSpec;
import org.apache.flink.runtime.clusterframework.TaskExecutorProcessUtils;
import org.apache.flink.runtime.jobmanager.JobManagerProcessSpec;
import org.apache.flink.runtime.jobmanager.JobManagerProcessUtils;
import org.apache.flink.runtime.util.config.memory.ProcessMemoryUtils;

/** The arguments of {@code java} for Flink's processes, worked out as Flink's scripts do it. */
public final class FlinkJvms {
  private static final Pattern FLINK_1_12 = Pattern.compile("flink-dist_2\\.1[12]-1\\.12\\..*jar");

  private final ClusterHome home;
  private final Configuration conf;
  private final Path distribution;

  public FlinkJvms(ClusterHome home) {
    this.home = home;
    this.conf = home.flinkConf();
    String named = System.getenv("FLINK_HOME");
    this.distribution =
        Strings.isNullOrEmpty(named)
            ? Installation.find().bundledFlink()
            : checked(Path.of(named).toAbsolutePath());
  }

  public Map<String, String> environment() {
    return Map.of(
        "FLINK_CONF_DIR", home.directory().toString(),
        "FLINK_LIB_DIR", distribution.resolve("lib").toString(),
        "FLINK_PLUGINS_DIR", distribution.resolve("plugins").toString(),
        // With glibc's many arenas, what RocksDB frees stays resident.
        "MALLOC_ARENA_MAX", "2");
  }

  List<String> jobManager() {
    try {
      JobManagerProcessSpec memory =
          JobManagerProcessUtils.processSpecFromConfigWithNewOptionToInterpretLegacyHeap(
              conf, JobManagerOptions.JVM_HEAP_MEMORY);
      return server(
          Service.JOBMANAGER,
          JobManagerProcessUtils.generateJvmParametersStr(memory, conf),
          CoreOptions.FLINK_JM_JVM_OPTIONS,
          "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
          JobManagerProcessUtils.generateDynamicConfigsStr(memory));
    } catch (IllegalArgumentException | IllegalConfigurationException e) {
      throw home.badFlinkSetting(e);
    }
  }

  List<String> taskManager(String resourceId) {
    try {
      TaskExecutorProcessSpec memory = TaskExecutorProcessUtils.processSpecFromConfig(conf);
      return server(
          Service.TASKMANAGER,
          ProcessMemoryUtils.generateJvmParametersStr(memory),
          CoreOptions.FLINK_TM_JVM_OPTIONS,
          "org.apache.flink.runtime.taskexecutor.TaskManagerRunner",
          TaskExecutorProcessUtils.generateDynamicConfigsStr(memory)
              + " -D taskmanager.resource-id="
              + resourceId);
    } catch (IllegalArgumentException | IllegalConfigurationException e) {
      throw home.badFlinkSetting(e);
    }
  }

  public List<String> client(List<String> flinkArguments) {
    List<String> arguments = new ArrayList<>(List.of("-XX:TieredStopAtLevel=1"));
    arguments.addAll(common("client", CoreOptions.FLINK_CLI_JVM_OPTIONS));
    arguments.addAll(List.of("-cp", flinkJars(), "org.apache.flink.client.cli.CliFrontend"));
    arguments.addAll(flinkArguments);
    return arguments;
  }

  List<String> zooKeeper(Path settings) {
    List<String> arguments = common("zookeeper", CoreOptions.FLINK_CLI_JVM_OPTIONS);
    arguments.addAll(List.of("-Dzookeeper.jmx.log4j.disable=true", "-cp", flinkJars()));
    arguments.add(
        "org.apache.flink.shaded.zookeeper3.org.apache.zookeeper.server.ZooKeeperServerMain");
    arguments.add(settings.toString());
    return arguments;
  }

  private List<String> server(
      Service service,
      String memoryOptions,
      ConfigOption<String> ownOptions,
      String mainClass,
      String settings) {
    List<String> arguments = new ArrayList<>(words(memoryOptions));
    arguments.add("-Djava.io.tmpdir=" + home.scratch(service));
    arguments.addAll(common(service.label(), ownOptions));
    arguments.add("-cp");
    arguments.add(flinkJars() + File.pathSeparator + Installation.find().loopbackMain());
    arguments.addAll(List.of("io.chainstitch.loopback.LoopbackMain", mainClass));
    arguments.addAll(List.of("--configDir", home.directory().toString()));
    arguments.addAll(words(settings));
    return arguments;
  }

  private List<String> common(String logName, ConfigOption<String> ownOptions) {
    List<String> options = new ArrayList<>(List.of("-XX:-UsePerfData", "-Dfile.encoding=UTF-8"));
    options.addAll(Installation.accessOptions());
    options.add("-Dlog.file=" + home.log(logName));
    options.add("-Dlog4j.configurationFile=" + home.logConfFile().toUri());
    options.addAll(words(conf.get(CoreOptions.FLINK_JVM_OPTIONS)));
    options.addAll(words(conf.get(ownOptions)));
    return options;
  }

  private String flinkJars() {
    return Installation.jarsIn(distribution.resolve("lib"));
  }

  private static List<String> words(String options) {
    return Splitter.on(CharMatcher.whitespace())
        .omitEmptyStrings()
        .splitToList(CharMatcher.is('"').trimFrom(options));
  }

  private static Path checked(Path flinkHome) {
    String[] jars = flinkHome.resolve("lib").toFile().list();
    if (jars == null || Stream.of(jars).noneMatch(jar -> FLINK_1_12.matcher(jar).matches())) {
      throw new CommandFailure(
          "FLINK_HOME is "
              + flinkHome
              + ", which has no lib/flink-dist_2.11-1.12.*.jar;"
              + " point it at Flink 1.12, or unset it to use the Flink that comes with Chainstitch");
    }
    return flinkHome;
  }
}

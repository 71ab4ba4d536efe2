package io.chainstitch.cli.rules;

import io.chainstitch.analytics.alerts.AlertRule;
import io.chainstitch.analytics.alerts.RuleBook;
import io.chainstitch.analytics.alerts.RuleFile;
import io.chainstitch.analytics.alerts.RuleTopic;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code chainstitch rules}. */
@Command(
    name = "rules",
    description = "Manages alert rules. A running analytics job follows them with no restart.",
    subcommands = {RulesCommand.Put.class, RulesCommand.ListAll.class, RulesCommand.Delete.class},
    footer = {
      "  chainstitch rules put examples/incident-rules.yaml",
      "  chainstitch rules list > rules.yaml",
      "  chainstitch rules delete slow-service"
    })
public final class RulesCommand {
  /** The rules in a file, or on standard input for {@code -}. */
  public static List<AlertRule> read(Path file) {
    try {
      return file.toString().equals("-")
          ? RuleFile.read("standard input", System.in)
          : RuleFile.read(file);
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + file, e);
    }
  }

  /** A subcommand that works on the rules as the topic has them now. */
  abstract static class OnTopic implements Callable<Integer> {
    @Mixin private BrokerOptions broker;

    /** Whatever can be refused without Kafka is refused here. */
    void prepare() {}

    abstract void run(PipelineOptions pipeline, RuleBook book) throws InterruptedException;

    @Override
    public final Integer call() throws InterruptedException {
      prepare();
      PipelineOptions pipeline = broker.pipeline();
      try (Topics topics = Topics.open(pipeline)) {
        topics.partitions(Topic.RULES);
        run(pipeline, RuleTopic.read(pipeline));
        return 0;
      } catch (KafkaException e) {
        throw Topics.failure(e, pipeline);
      }
    }
  }

  @Command(
      name = "put",
      description = {
        "Adds the file's rules, each in place of the one with its name.",
        "If any of them is bad, none is put."
      },
      footerHeading = "%nA rule:%n",
      footer = {
        "  name: slow-service",
        "  watch: 10.0.0.0/24     # or a host, a link (A -> B), or all",
        "  figure: p95_ms",
        "  thresholds: {warning: 3x, critical: 1000}   # 3x: of its own baseline",
        "  windows: 2             # in a row",
        "  message: \"{subject} is slow: {value} ms, usually {baseline}\""
      })
  static final class Put extends OnTopic {
    @Parameters(paramLabel = "FILE", description = "Rules in YAML; - is standard input.")
    private Path file = Path.of("-");

    private List<AlertRule> rules = List.of();

    @Override
    void prepare() {
      rules = read(file);
    }

    @Override
    void run(PipelineOptions pipeline, RuleBook book) throws InterruptedException {
      Map<String, AlertRule> before = book.rules();
      long added = rules.stream().filter(rule -> !before.containsKey(rule.name())).count();
      if (before.size() + added > RuleFile.MAX_RULES) {
        throw new UsageException(
            "a pipeline takes %d rules, and this would make %d; delete some first"
                .formatted(RuleFile.MAX_RULES, before.size() + added));
      }
      RuleTopic.put(pipeline, rules);
      for (AlertRule rule : rules) {
        AlertRule old = before.get(rule.name());
        String outcome = old == null ? "added" : old.equals(rule) ? "unchanged" : "replaced";
        System.err.printf("%-9s %s%n", outcome, rule.name());
      }
    }
  }

  @Command(name = "list", description = "Prints the rules, as YAML that 'rules put' takes.")
  static final class ListAll extends OnTopic {
    @Override
    void run(PipelineOptions pipeline, RuleBook book) {
      try (OutputFile out = OutputFile.open(OutputFile.STANDARD_OUTPUT)) {
        for (AlertRule rule : book.rules().values()) {
          String element = "- " + rule.toYaml().strip().replace("\n", "\n  ") + "\n";
          out.write(element.getBytes(StandardCharsets.UTF_8));
        }
        out.commit();
      }
      book.skipped().values().forEach(cause -> System.err.println("skipped " + cause));
      if (book.rules().isEmpty()) {
        System.err.println(pipeline.topic(Topic.RULES) + " holds no rules");
      }
    }
  }

  @Command(name = "delete", description = "Deletes a rule, which ends its open alerts.")
  static final class Delete extends OnTopic {
    @Parameters(paramLabel = "NAME", description = "The rule's name.")
    private String name = "";

    @Override
    void run(PipelineOptions pipeline, RuleBook book) throws InterruptedException {
      if (!book.rules().containsKey(name) && !book.skipped().containsKey(name)) {
        throw new CommandFailure(
            "no rule is called "
                + SafeText.quote(name)
                + Suggestions.didYouMean(name, book.rules().keySet()));
      }
      RuleTopic.delete(pipeline, name);
      System.err.println("deleted " + SafeText.escape(name));
    }
  }
}

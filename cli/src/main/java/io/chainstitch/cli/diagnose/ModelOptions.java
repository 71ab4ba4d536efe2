package io.chainstitch.cli.diagnose;

import io.chainstitch.http.Target;
import io.chainstitch.options.Converters;
import io.chainstitch.options.UsageException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for a report by a language model. */
final class ModelOptions {
  private static final String KEY_VARIABLE = "CHAINSTITCH_LLM_KEY";

  @Option(
      names = "--llm",
      paramLabel = "URL",
      description =
          "Sends the evidence to this OpenAI-compatible server, and adds its report. A key is read"
              + " from "
              + KEY_VARIABLE
              + ".")
  private @Nullable String url;

  @Option(names = "--llm-model", paramLabel = "NAME", description = "The model to ask there.")
  private @Nullable String model;

  @Option(names = "--llm-tags", description = "Also sends the values of tags.")
  private boolean withTagValues;

  @Option(
      names = "--llm-dry-run",
      description = "Prints exactly what would be sent, in place of the diagnosis. Sends nothing.")
  boolean dryRun;

  @Option(
      names = "--llm-timeout",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "How long to wait for the whole answer (default: 60s).")
  private long timeoutMs = 60_000;

  /** Null if no report is wanted. */
  @Nullable ModelClient client() {
    if (url == null) {
      if (model != null || withTagValues || dryRun) {
        throw new UsageException("the --llm-... options need --llm URL, the server to ask");
      }
      return null;
    }
    if (model == null) {
      throw new UsageException("--llm needs --llm-model NAME, a model that the server has");
    }
    String key = System.getenv().getOrDefault(KEY_VARIABLE, "").strip();
    if (!key.matches("[!-~]*")) {
      throw new UsageException(KEY_VARIABLE + " holds a character that no key has");
    }
    if (!url.matches("(?is)(https?://|\\$\\{).*")) {
      throw new UsageException("--llm must be a URL like http://localhost:8000/v1");
    }
    Target target = new Target("--llm", url);
    target.setDefault("timeout", timeoutMs + "ms");
    return new ModelClient(target, model, key, withTagValues);
  }
}

package io.chainstitch.benchmarks.speed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Ascii;
import com.google.common.io.Resources;
import com.google.common.math.Quantiles;
import io.chainstitch.cli.ScratchDirectory;
import io.chainstitch.local.Installation;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code run --direct} from a CSV file to JSON Lines, timed from outside, in turn with its peers.
 */
@Command(
    name = "direct",
    description = "The speed of run --direct, with the JVM's start, reading and writing.")
public final class DirectCommand extends Scenario {
  static final Path NOWHERE = Path.of("/dev/null");

  enum Work {
    LINKS,
    CHAINS,
    CROWDED,
    REPORT
  }

  @Option(
      names = "--work",
      split = ",",
      description = "Some of ${COMPLETION-CANDIDATES} (default: all).")
  private List<Work> works = List.of(Work.values());

  @Option(
      names = "--duckdb",
      paramLabel = "PROGRAM",
      description = "Also has this DuckDB find the links, and compares its lists with ours.")
  private @Nullable String duckdb;

  @Mixin private OtherCheckout other = new OtherCheckout();

  @Override
  void measure(ObjectNode figures) throws Exception {
    try (ScratchDirectory dir = new ScratchDirectory()) {
      for (Work work : works) {
        measure(work, dir.resolve(""), figures.putObject(Ascii.toLowerCase(work.name())));
      }
    }
  }

  private void measure(Work work, Path dir, ObjectNode figures) throws Exception {
    boolean crowded = work == Work.CROWDED;
    int calls = crowded ? 500_000 : work == Work.REPORT ? 1_000_000 : 2_000_000;
    run(
        dir.resolve("calls.csv"),
        "generate",
        "--calls=" + calls,
        "--rate=" + (crowded ? 10_000 : RATE),
        "--hosts=" + (crowded ? 50 : HOSTS),
        "--seed=" + SEED);
    Map<String, List<String>> commands = new LinkedHashMap<>();
    commands.put("chainstitch", command(Installation.find().launcher(), work, "results.jsonl"));
    other
        .root()
        .ifPresent(
            root ->
                commands.put(
                    "other", command(root.resolve("bin/chainstitch"), work, "other.jsonl")));
    if (work == Work.LINKS && duckdb != null) {
      commands.put("duckdb", sql(duckdb, "link.sql"));
    }
    Map<String, List<Double>> times = new LinkedHashMap<>();
    for (int round = 0; round < (quick ? 1 : 3); round++) {
      for (Map.Entry<String, List<String>> command : commands.entrySet()) {
        long began = System.nanoTime();
        execute(new ProcessBuilder(command.getValue()).directory(dir.toFile()), NOWHERE);
        times
            .computeIfAbsent(command.getKey(), name -> new ArrayList<>())
            .add((System.nanoTime() - began) / 1e9);
      }
    }
    figures.put("calls", calls);
    times.forEach((name, all) -> figures.put(name + "_s", round(Quantiles.median().compute(all))));
    if (commands.containsKey("other")) {
      figures.put(
          "same_bytes_as_other",
          Files.mismatch(dir.resolve("results.jsonl"), dir.resolve("other.jsonl")) < 0);
    }
    if (work == Work.LINKS && duckdb != null) {
      Path count = dir.resolve("differences");
      execute(new ProcessBuilder(sql(duckdb, "compare.sql")).directory(dir.toFile()), count);
      figures.put("calls_unlike_duckdb", Long.parseLong(Files.readString(count).strip()));
    }
  }

  private static List<String> command(Path launcher, Work work, String results) {
    List<String> command =
        new ArrayList<>(
            List.of(launcher.toString(), "run", "--direct", "calls.csv", "--out=" + results));
    if (work != Work.LINKS) {
      command.add(work == Work.REPORT ? "--report=page.html" : "--chains=chains.jsonl");
    }
    return command;
  }

  private static List<String> sql(String program, String script) throws IOException {
    String text = Resources.toString(Resources.getResource(DirectCommand.class, script), UTF_8);
    return List.of(program, "-bail", "-noheader", "-csv", "-c", text);
  }

  static void run(Path output, String... arguments) throws Exception {
    String launcher = Installation.find().launcher().toString();
    execute(
        new ProcessBuilder(Stream.concat(Stream.of(launcher), Stream.of(arguments)).toList()),
        output);
  }

  private static void execute(ProcessBuilder process, Path output) throws Exception {
    process.redirectOutput(output.toFile()).redirectError(ProcessBuilder.Redirect.INHERIT);
    if (process.start().waitFor() != 0) {
      throw new CommandFailure(String.join(" ", process.command()) + " failed");
    }
  }
}

package io.chainstitch.cli.explain;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.analytics.chain.DirectChains;
import io.chainstitch.call.Call;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.input.InputOptions;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.Rule;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.text.SafeText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Goes over the calls three times: to find the call, to build its chain, and for near misses. */
@Command(
    name = "explain",
    description = {
      "Says why a call has its links, and why its chain may be broken.",
      "It draws the chain, gives the competing parents with their confidence and evidence, and names the calls"
          + " that just miss being linked."
    },
    footer = {
      "  chainstitch explain id3 calls.csv",
      "  chainstitch explain --clock-skew 2ms 7f3a monday.csv.gz tuesday.csv.gz"
    })
public final class ExplainCommand implements Callable<Integer> {
  /** Different calls may share an id. */
  private static final int MOST_EXPLAINED = 10;

  @Parameters(index = "0", paramLabel = "ID", description = "The id of the call.")
  private String id = "";

  @Parameters(index = "1..*", arity = "1..*", paramLabel = "FILE", description = InputOptions.FILES)
  private List<Path> files = List.of();

  @Mixin private InputOptions input;
  @Mixin private RuleOptions rule;

  @Override
  public Integer call() {
    try (ProgressLine progress = new ProgressLine();
        CallFiles calls = input.open(files)) {
      progress.show("reading", calls::accepted);
      List<Explanation> explanations;
      try (ExternalSort<Call> sorted = calls.sorted(rule)) {
        progress.show("building chains");
        explanations = find(calls.noting(sorted));
        follow(rule.rule(), sorted, explanations);
        for (Call call : sorted) {
          explanations.forEach(explanation -> explanation.considerAsNearMiss(call));
        }
      }
      progress.hide();
      int status = calls.finish();
      if (explanations.isEmpty()) {
        throw new CommandFailure(
            "none of the " + calls.accepted() + " calls has the id " + SafeText.quote(id));
      }
      print(explanations);
      return status;
    }
  }

  private List<Explanation> find(Iterable<Call> calls) {
    List<Call> found = new ArrayList<>();
    for (Call call : calls) {
      if (call.id().equals(id) && !found.contains(call)) {
        if (found.size() == MOST_EXPLAINED) {
          ProgressLine.println("more calls share this id; these are the first " + MOST_EXPLAINED);
          break;
        }
        found.add(call);
      }
    }
    return found.stream().map(call -> new Explanation(rule.rule(), call)).toList();
  }

  /** Starts from the first call, because the choice depends on what was learned before it. */
  private static void follow(Rule rule, Iterable<Call> calls, List<Explanation> explanations) {
    DirectChains chains =
        new DirectChains(
            rule,
            choice -> explanations.forEach(explanation -> explanation.see(choice)),
            joiningParts(chain -> explanations.forEach(explanation -> explanation.see(chain))));
    DirectLinker linker =
        new DirectLinker(
            rule,
            result -> {
              explanations.forEach(explanation -> explanation.see(result));
              chains.add(result);
            });
    for (Iterator<Call> rest = calls.iterator(); rest.hasNext(); linker.add(rest.next())) {
      if (explanations.stream().allMatch(Explanation::hasChain)) {
        return;
      }
    }
    linker.finish();
    chains.finish();
  }

  private static Consumer<Chain> joiningParts(Consumer<Chain> wholes) {
    Chain.Builder whole = Chain.newBuilder();
    return part -> {
      whole.addAllHops(part.getHopsList());
      if (whole.getHopsCount() == part.getHopCount()) {
        wholes.accept(part.toBuilder().clearHops().addAllHops(whole.getHopsList()).build());
        whole.clear();
      }
    };
  }

  private static void print(List<Explanation> explanations) {
    List<String> texts =
        explanations.stream().map(one -> String.join("\n", one.lines()) + "\n").toList();
    try (OutputFile out = OutputFile.open(OutputFile.STANDARD_OUTPUT)) {
      out.write(String.join("\n----\n\n", texts).getBytes(UTF_8));
      out.commit();
    }
  }
}

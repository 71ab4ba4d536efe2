package io.chainstitch.benchmarks.accuracy;

import io.chainstitch.analytics.chain.DirectChains;
import io.chainstitch.call.Call;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.input.InputOptions;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.ChainWire.Hop;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;

/** Calls by their ids, and their true parents. A call that the truth lacks is not scored. */
record Recording(Map<String, Call> calls, Truth truth) {
  static Recording read(Path file, Path truthFile) {
    Truth truth = Truth.read(truthFile);
    boolean isTable = file.toString().endsWith(".csv");
    Map<String, Call> calls = new HashMap<>();
    InputOptions input =
        CommandLine.populateCommand(
            new InputOptions(), "--input-format", isTable ? "calls" : "pcap");
    try (CallFiles files = input.open(List.of(file))) {
      files.read(
          call -> {
            String id = isTable ? call.id() : recordedId(call.id(), truth, calls);
            calls.put(id, Variants.renamed(call, id));
          });
      if (isTable && calls.size() != files.accepted() + files.rejected()) {
        throw new CommandFailure(file + " must hold only valid calls, each with an id of its own");
      }
    }
    if (isTable && !truth.parents().keySet().equals(calls.keySet())) {
      throw new CommandFailure(
          truthFile + " must have a row for each call of " + file + ", and no other");
    }
    return new Recording(calls, truth);
  }

  /** The truth of a capture may leave out the third number of an id. */
  private static String recordedId(String id, Truth truth, Map<String, Call> taken) {
    String shorter = id.replaceFirst("^(\\d+-\\d+)-\\d+$", "$1");
    boolean isShorter = !truth.parents().containsKey(id) && truth.parents().containsKey(shorter);
    return isShorter && !taken.containsKey(shorter) ? shorter : id;
  }

  /** The simple method: each call's parent is the shortest call that contains it. */
  Score scoreShortest(Rule rule) {
    Map<String, String> chosen = new HashMap<>();
    for (LinkedCall result : link(rule)) {
      chosen.put(
          result.call().id(),
          result.parents().stream()
              .map(calls::get)
              .min(Comparator.comparingLong(Call::latencyMs))
              .map(Call::id)
              .orElse(""));
    }
    return score(chosen);
  }

  /** The shipped method, from a cold start. Its choices are added to each calibration. */
  Score scoreChains(Rule rule, Calibration... calibrations) {
    List<Hop> hops = new ArrayList<>();
    DirectChains chains = new DirectChains(rule, chain -> hops.addAll(chain.getHopsList()));
    link(rule).forEach(chains::add);
    chains.finish();
    Map<String, String> chosen = new HashMap<>();
    for (Hop hop : hops) {
      chosen.put(hop.getId(), hop.getParentId());
      String recorded = truth.parents().get(hop.getId());
      for (Calibration calibration : calibrations) {
        if (hop.getDepth() > 0 && recorded != null) {
          calibration.add(hop.getConfidence(), hop.getParentId().equals(recorded));
        }
      }
    }
    return score(chosen);
  }

  private List<LinkedCall> link(Rule rule) {
    return DirectLinker.linkAll(rule, new ArrayList<>(calls.values()));
  }

  private Score score(Map<String, String> chosen) {
    return Score.of(
        truth,
        chosen,
        id -> {
          Call call = calls.get(id);
          return call == null ? 0 : call.latencyMs();
        });
  }
}

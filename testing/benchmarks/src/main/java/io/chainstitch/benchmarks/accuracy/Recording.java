package io.chainstitch.benchmarks.accuracy;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.chainstitch.analytics.chain.DirectChains;
import io.chainstitch.call.Call;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.input.InputOptions;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;

/** Calls whose true parents were recorded. No two of them share an id. */
final class Recording {
  static final String TRUTH_SUFFIX = ".truth.csv";

  private final Rule rule;
  private final Map<String, Call> calls = new HashMap<>();
  private final Map<String, String> recorded = new HashMap<>();
  private final List<LinkedCall> results;

  Recording(Path file, Path truth, Rule rule) {
    this.rule = rule;
    try (CallFiles files = new InputOptions().open(List.of(file))) {
      files.read(call -> calls.put(call.id(), call));
      if (calls.size() != files.accepted() + files.rejected()) {
        throw new CommandFailure(file + " must hold only valid calls, each with an id of its own");
      }
    }
    try (CsvReader<NamedCsvRecord> rows = CsvReader.builder().ofNamedCsvRecord(truth)) {
      rows.forEach(row -> recorded.put(row.getField("id"), row.getField("parent_id")));
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + truth, e);
    } catch (CsvParseException | NoSuchElementException e) {
      throw new CommandFailure(truth + " must be CSV with the columns id and parent_id", e);
    }
    if (!recorded.keySet().equals(calls.keySet())) {
      throw new CommandFailure(
          truth + " must have a row for each call of " + file + ", and no other");
    }
    if (recorded.values().stream().allMatch(String::isEmpty)) {
      throw new CommandFailure(truth + " names no parent, so there is nothing to score");
    }
    results = DirectLinker.linkAll(rule, new ArrayList<>(calls.values()));
  }

  int size() {
    return calls.size();
  }

  /** The simple method: each call's parent is the shortest call that contains it. */
  Score scoreShortest() {
    Map<String, String> chosen = new HashMap<>();
    for (LinkedCall result : results) {
      result.parents().stream()
          .map(calls::get)
          .min(Comparator.comparingLong(Call::latencyMs))
          .ifPresent(parent -> chosen.put(result.call().id(), parent.id()));
    }
    return Score.of(recorded, chosen);
  }

  /** The shipped method, from a cold start. Its choices are added to each calibration. */
  Score scoreChains(Calibration... calibrations) {
    List<Hop> hops = new ArrayList<>();
    DirectChains chains = new DirectChains(rule, chain -> hops.addAll(chain.getHopsList()));
    results.forEach(chains::add);
    chains.finish();
    Map<String, String> chosen = new HashMap<>();
    for (Hop hop : hops) {
      chosen.put(hop.getId(), hop.getParentId());
      for (Calibration calibration : calibrations) {
        if (hop.getDepth() > 0) {
          calibration.add(hop.getConfidence(), hop.getParentId().equals(recorded.get(hop.getId())));
        }
      }
    }
    return Score.of(recorded, chosen);
  }
}

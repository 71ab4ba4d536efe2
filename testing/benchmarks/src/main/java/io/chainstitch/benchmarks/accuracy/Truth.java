package io.chainstitch.benchmarks.accuracy;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.zip.GZIPInputStream;

/**
 * What an application itself recorded of its calls, by their ids.
 *
 * @param parents each call's parent, or "" for a root
 * @param own the calls that a host made for itself, and those that outlive their request. Such a
 *     call is right as a root, and under its recorded parent
 */
record Truth(Map<String, String> parents, Set<String> own) {
  static Truth read(Path file) {
    Truth truth = new Truth(new HashMap<>(), new HashSet<>());
    try (InputStream bytes = Files.newInputStream(file);
        InputStream text = file.toString().endsWith(".gz") ? new GZIPInputStream(bytes) : bytes;
        CsvReader<NamedCsvRecord> rows =
            CsvReader.builder().ofNamedCsvRecord(new InputStreamReader(text, UTF_8))) {
      for (NamedCsvRecord row : rows) {
        truth.parents.put(row.getField("id"), row.getField("parent_id"));
        if (!row.findField("kind").orElse("").isEmpty()) {
          truth.own.add(row.getField("id"));
        }
      }
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + file, e);
    } catch (CsvParseException | NoSuchElementException e) {
      throw new CommandFailure(file + " must be CSV with the columns id and parent_id", e);
    }
    if (truth.parents.values().stream().allMatch(String::isEmpty)) {
      throw new CommandFailure(file + " names no parent, so there is nothing to score");
    }
    return truth;
  }

  /** The root of each call's recorded chain. */
  Map<String, String> roots() {
    Map<String, String> roots = new HashMap<>();
    for (String id : parents.keySet()) {
      Set<String> path = new HashSet<>();
      String top = id;
      while (!roots.containsKey(top) && path.add(top) && !parents.getOrDefault(top, "").isEmpty()) {
        top = parents.getOrDefault(top, "");
      }
      String root = roots.getOrDefault(top, top);
      path.forEach(step -> roots.put(step, root));
    }
    return roots;
  }
}

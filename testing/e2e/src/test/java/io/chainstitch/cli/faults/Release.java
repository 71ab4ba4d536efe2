package io.chainstitch.cli.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** What a release made of the examples, as {@code testing/e2e/src/test/releases/record} kept it. */
record Release(String version) {
  private static final Path ROOT =
      Path.of(System.getProperty("chainstitch.root", ".."), "testing/e2e/src/test/releases");

  static List<Release> all() throws IOException {
    try (Stream<Path> entries = Files.list(ROOT)) {
      return entries
          .filter(Files::isDirectory)
          .map(directory -> new Release(directory.getFileName().toString()))
          .toList();
    }
  }

  Path file(String relative) {
    return ROOT.resolve(version).resolve(relative);
  }

  /** One kind of output for the incident: the "whole" of it, or that from "before" the stop. */
  List<String> lines(String part, String kind) throws IOException {
    Path file = file(part + "/" + kind + ".jsonl.gz");
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    }
  }

  /** A later release may be more or less sure of a parent, and is the same in all else. */
  void assertSameChains(List<String> actual) throws IOException {
    assertThat(withoutConfidence(actual))
        .containsExactlyInAnyOrderElementsOf(withoutConfidence(lines("whole", "chains")));
  }

  private static List<Chain> withoutConfidence(List<String> lines) throws IOException {
    List<Chain> chains = new ArrayList<>();
    for (String line : lines) {
      Chain.Builder chain =
          ProtoJson.decode(line.getBytes(UTF_8), Chain.getDefaultInstance()).toBuilder();
      chain.getHopsBuilderList().forEach(hop -> hop.clearConfidence());
      chains.add(chain.build());
    }
    return chains;
  }
}

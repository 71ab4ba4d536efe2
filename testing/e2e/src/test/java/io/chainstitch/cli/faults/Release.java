package io.chainstitch.cli.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** What a release made of the examples, as {@link WriteRelease} kept it. */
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
    return lines(part + "/" + kind + ".jsonl.gz");
  }

  List<String> lines(String gzipped) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file(gzipped)))) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    }
  }

  void assertSameChains(List<String> actual) throws IOException {
    assertThat(withoutDoubts(actual))
        .containsExactlyInAnyOrderElementsOf(withoutDoubts(lines("whole", "chains")));
  }

  /** A later release may be more or less sure of a parent, and is the same in all else. */
  static List<String> withoutDoubts(List<String> lines) {
    return lines.stream()
        .map(line -> line.replaceAll(",\"rivals\":\\[[^]]*]|,\"confidence\":[-\\d.E]+", ""))
        .toList();
  }
}

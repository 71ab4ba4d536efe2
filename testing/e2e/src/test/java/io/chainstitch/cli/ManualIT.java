package io.chainstitch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.local.Launcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The README and the docs tell the truth about commands, their output, and each other. */
class ManualIT {
  private static final Path ROOT = Path.of(System.getProperty("chainstitch.root"));
  private static final Pattern COMMAND =
      Pattern.compile("(?m)^(\\$ | *|.*\\| +)bin/chainstitch (.*)\n((?:(?!\\$ |```).*\n)*)");
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|'([^']*)'|(\\S+)");
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)#?([^)]*)\\)");

  record Example(String page, List<String> words, List<String> shown) {
    boolean needsOnlyTheExamples() {
      return List.of("run", "explain", "diagnose", "traffic", "check").contains(words.get(0))
          && words.stream().anyMatch(word -> word.contains("examples/"))
          && !words.contains("--export");
    }

    @Override
    public String toString() {
      return page + ": " + String.join(" ", words);
    }
  }

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of("README.md", "CHANGELOG.md", "CONTRIBUTING.md").map(ROOT::resolve),
              docs.sorted())
          .filter(file -> file.toString().endsWith(".md"))
          .toList();
    }
  }

  static List<Example> examples() throws IOException {
    List<Example> examples = new ArrayList<>();
    for (Path page : pages()) {
      String text = Files.readString(page).replace("\\\n", " ");
      var found = COMMAND.matcher(text);
      for (int from = 0; found.find(from); from = found.end(2)) {
        List<String> words =
            WORD.matcher(found.group(2))
                .results()
                .map(word -> word.group(word.start(1) >= 0 ? 1 : word.start(2) >= 0 ? 2 : 3))
                .takeWhile(word -> !List.of("#", "|", ">", "&").contains(word))
                .toList();
        List<String> shown =
            found.group(1).equals("$ ") ? found.group(3).lines().toList() : List.of();
        examples.add(new Example(page.getFileName().toString(), words, shown));
      }
    }
    return examples;
  }

  static Stream<Example> runnable() throws IOException {
    return examples().stream().filter(Example::needsOnlyTheExamples);
  }

  @ParameterizedTest
  @MethodSource("examples")
  void everyCommandParses(Example example) {
    // A variable that stands by itself holds options.
    String[] args =
        example.words.stream().filter(word -> !word.equals("$REDO")).toArray(String[]::new);

    assertThat(Main.commandLine(args).parseArgs(args).hasSubcommand()).isTrue();
  }

  @ParameterizedTest
  @MethodSource("runnable")
  void aCommandOnTheExamplesPrintsWhatIsShown(Example example, @TempDir Path dir)
      throws IOException {
    Files.createSymbolicLink(dir.resolve("examples"), ROOT.resolve("examples"));

    Invocation run = Launcher.in(dir).succeed(example.words);

    assertThat((run.out() + run.err()).lines())
        .isNotEmpty()
        .containsAll(example.shown.stream().filter(line -> !line.equals("...")).toList());
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyLinkLeadsSomewhere(Path page) throws IOException {
    for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
      Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));

      assertThat(target).exists();
      if (!link.group(2).isEmpty()) {
        assertThat(anchors(target)).as(link.group()).contains(link.group(2));
      }
    }
  }

  private static Stream<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("#"))
        .map(line -> line.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9 _-]", "").strip())
        .map(heading -> heading.replace(' ', '-'));
  }
}

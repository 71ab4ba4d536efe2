package io.chainstitch.options;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.text.ByteOrderMarks;
import io.chainstitch.text.SafeText;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/** The one place where YAML is loaded. No object is built that the file names. */
public final class YamlText {
  public static final int MAX_FILE_BYTES = 1_000_000;

  private static final Pattern BARE_TEMPLATE = Pattern.compile("message: +(\\{|[^'\">|].*: )");

  private static final Pattern BARE_NAME =
      Pattern.compile("(service|operation): +(\\*|[^'\",]*\\{)");

  private static final Pattern COLON_LOOKALIKE =
      Pattern.compile("(?m)^[ -]*+[a-z_]++(:[^ \\t\\r\\n]|\\uFF1A)");

  private final String source;
  private final YamlValue.Errors errors;
  private final String text;

  /** Errors call the bytes by the name of their source. */
  public YamlText(String source, byte[] bytes) {
    this(
        source,
        bytes,
        (line, cause) ->
            new UsageException(SafeText.escape(source) + ", line " + line + ": " + cause));
  }

  YamlText(String source, byte[] bytes, YamlValue.Errors errors) {
    this.source = source;
    this.errors = errors;
    this.text = decode(bytes, errors);
  }

  /**
   * The one document of a file of up to 1 MB. Whatever is wrong throws {@link UsageException}.
   *
   * @param what what the file holds, like "the inventory"
   */
  public static YamlValue read(Path file, String what) {
    byte[] bytes =
        SmallFile.bytes(
            file.toString(),
            MAX_FILE_BYTES,
            cause ->
                new UsageException(
                    SafeText.escape("cannot read " + what + " in " + file + ": " + cause)));
    return new YamlText(file.toString(), bytes).onlyDocument(what);
  }

  /** One line of printable text as a YAML value. */
  public static String quoted(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  /** The document, where there must be exactly one that is not empty. */
  public YamlValue onlyDocument(String what) {
    List<YamlValue> documents = documents(what);
    documents.removeIf(YamlValue::isEmpty);
    if (documents.isEmpty()) {
      throw new UsageException(SafeText.escape(source) + " is empty, and should hold " + what);
    }
    if (documents.size() > 1) {
      throw documents.get(1).error("a second document starts here; " + what + " must be one");
    }
    return documents.get(0);
  }

  /** The documents, each known in errors by the given name. */
  public List<YamlValue> documents(String name) {
    for (int at = 0; at < text.length(); at = text.offsetByCodePoints(at, 1)) {
      if (!StreamReader.isPrintable(text.codePointAt(at))) {
        String cause = String.format("U+%04X is a control character", text.codePointAt(at));
        throw errors.at(linesIn(text.substring(0, at)), cause + "; is this a text file, in UTF-8?");
      }
    }
    LoaderOptions limits = new LoaderOptions();
    StreamReader reader = new StreamReader(text);
    Composer composer = new Composer(new ParserImpl(reader, limits), new Resolver(), limits);
    List<YamlValue> documents = new ArrayList<>();
    try {
      while (composer.checkNode()) {
        documents.add(new YamlValue(errors, name, composer.getNode()));
      }
    } catch (MarkedYAMLException e) {
      throw explain(e);
    } catch (YAMLException | IllegalArgumentException e) {
      // The parser's limits on depth and aliases, and escapes that name no character.
      throw notYaml(reader.getLine(), String.valueOf(e.getMessage()));
    }
    return documents;
  }

  private UsageException explain(MarkedYAMLException e) {
    Mark opened = e.getContextMark();
    int line = e.getProblemMark().getLine();
    String since =
        (opened == null || opened.getLine() == line)
            ? ""
            : " (" + e.getContext() + " from line " + (opened.getLine() + 1) + ")";
    return notYaml(line, e.getProblem() + since);
  }

  private UsageException notYaml(int lineFromZero, String problem) {
    Matcher lookalike = COLON_LOOKALIKE.matcher(text);
    if (lookalike.find()) {
      // The parser takes such a key for text, and stumbles only on a later line.
      int keyLine = linesIn(text.substring(0, lookalike.end()));
      return errors.at(keyLine, "not valid YAML: end the key with a plain colon and a plain space");
    }
    String[] lines = text.split("\\R", -1);
    String line = lineFromZero < lines.length ? lines[lineFromZero] : "";
    String cause;
    if (line.matches(" *[\\h&&[^ ]].*")) {
      cause = "indent with plain spaces, not tabs or no-break spaces";
    } else if (BARE_TEMPLATE.matcher(line).find()) {
      cause = "put the message in quotes, since it starts with { or holds a colon";
    } else if (BARE_NAME.matcher(line).find()) {
      cause = "put the name in quotes, since it starts with * or holds a brace";
    } else {
      cause = SafeText.escape(problem.substring(0, Math.min(problem.length(), 200)));
    }
    return errors.at(lineFromZero + 1, "not valid YAML: " + cause);
  }

  private static String decode(byte[] bytes, YamlValue.Errors errors) {
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    Charset charset = ByteOrderMarks.encodingOf(bytes, UTF_8);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true).isError();
    String text = new String(chars.array(), 0, chars.position());
    if (failed) {
      throw errors.at(linesIn(text), "this is not " + charset + "; save it as UTF-8");
    }
    // Files that were joined have marks in the middle, and DOS ended its files with Ctrl-Z.
    return text.replaceAll("(?m)^\uFEFF+|\u001A\\z", "");
  }

  private static int linesIn(String text) {
    return text.split("\\R", -1).length;
  }
}

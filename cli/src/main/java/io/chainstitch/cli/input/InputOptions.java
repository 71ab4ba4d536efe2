package io.chainstitch.cli.input;

import io.chainstitch.call.ClueKey;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.ReadOptions;
import io.chainstitch.options.UsageException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of every command that reads calls from files. */
public final class InputOptions {
  /** The help for a command's FILE parameters. */
  public static final String FILES =
      "Files or folders, compressed or not; - is standard input. FORMAT=FILE gives one a format of"
          + " its own.";

  @Option(
      names = "--input-format",
      paramLabel = "FORMAT",
      completionCandidates = FormatNames.class,
      description =
          "${COMPLETION-CANDIDATES}, or a mapping FILE.yaml. The default is calls: CSV, TSV, JSON"
              + " or protobuf with Chainstitch's own fields.")
  private String formatName = Formats.CALLS.name();

  @Mixin private ReadOptions reading = new ReadOptions();
  @Mixin private JoinOptions joins = new JoinOptions();

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = CharsetName.class,
      description = "The files' encoding, if it is not UTF-8 and they have no byte-order mark.")
  private @Nullable Charset encoding;

  @Option(
      names = "--rejects",
      paramLabel = "FILE",
      description = "Writes every rejected row here, as JSON Lines.")
  private @Nullable Path rejects;

  /** Checks that the files can be read, and reads nothing yet. */
  public CallFiles open(List<Path> files) {
    return open(files, settings().withMadeKey(ClueKey.UNSTORED));
  }

  /** The same, for calls that will be stored: their clues get a key that nobody knows. */
  public CallFiles openToSend(List<Path> files) {
    return open(files, settings());
  }

  private CallFiles open(List<Path> files, ReadSettings settings) {
    List<CallFile> found = expand(files);
    if (found.stream().filter(CallFile::isStandardInput).count() > 1) {
      throw new UsageException("standard input (-) can be read only once");
    }
    OutputFile.checkApart(filesRead(files), Collections.singletonList(rejects));
    return new CallFiles(found, settings, joins, encoding, rejects);
  }

  /** A capture that a program is writing. */
  public CallFiles openCapture(String name, InputStream packets) {
    return openAll(List.of(new CaptureStream(name, packets)));
  }

  CallFiles openAll(List<? extends Source> sources) {
    return new CallFiles(sources, settings(), joins, encoding, rejects);
  }

  /** For a page. It is without directories, since a page gets passed around. */
  public static String title(List<Path> files) {
    String first = String.valueOf(files.get(0).getFileName());
    String others = files.size() == 1 ? "" : " and " + (files.size() - 1) + " more";
    return (first.equals("-") ? "standard input" : first) + others;
  }

  public JoinOptions joins() {
    return joins;
  }

  /** Reads the mapping, if it is one. */
  public Format format() {
    return Formats.named(formatName);
  }

  /** Reads the inventory. */
  ReadSettings settings() {
    return ReadSettings.of(reading);
  }

  /** Every file that is read for these arguments, which no output may replace. */
  public List<Path> filesRead(List<Path> files) {
    List<Path> paths = new ArrayList<>();
    expand(files).forEach(file -> paths.add(file.path()));
    if (!Formats.names().contains(formatName)) {
      paths.add(Path.of(formatName));
    }
    Optional.ofNullable(reading.inventory()).ifPresent(paths::add);
    return paths;
  }

  /** What a detector needs, to link the calls that were read here as {@code --direct} does. */
  public List<String> toJobArguments() {
    return reading.toArguments();
  }

  public @Nullable Path rejectsFile() {
    return rejects;
  }

  private List<CallFile> expand(List<Path> files) {
    Format usual = format();
    return files.stream().flatMap(file -> CallFile.named(file, usual).stream()).toList();
  }

  static final class FormatNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Formats.names().iterator();
    }
  }

  static final class CharsetName implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            "'" + name + "' is not an encoding; write it like windows-1252, GBK or Shift_JIS");
      }
    }
  }
}

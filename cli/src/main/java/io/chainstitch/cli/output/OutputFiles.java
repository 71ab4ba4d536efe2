package io.chainstitch.cli.output;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A command's outputs. All are opened before the work, and none is replaced until all are whole.
 */
public final class OutputFiles implements AutoCloseable {
  private final Map<Path, OutputFile> files = new LinkedHashMap<>();

  /** Null is an output that is not wanted. */
  public OutputFiles(List<@Nullable Path> names) {
    try {
      names.stream()
          .filter(Objects::nonNull)
          .forEach(name -> files.computeIfAbsent(name, OutputFile::open));
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public OutputFile get(Path name) {
    return Objects.requireNonNull(files.get(name));
  }

  /** For a command with more to do than to print: it goes on if standard output's reader leaves. */
  public void outliveReader() {
    files.values().forEach(OutputFile::outliveReader);
  }

  /** Writes out all that is left, so that only the renaming remains. */
  public void finish() {
    files.values().forEach(OutputFile::finish);
  }

  public void commit() {
    finish();
    files.values().forEach(OutputFile::commit);
  }

  @Override
  public void close() {
    files.values().forEach(OutputFile::close);
  }
}

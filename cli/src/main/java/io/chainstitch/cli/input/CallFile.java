package io.chainstitch.cli.input;

import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Formats;
import io.chainstitch.process.CommandFailure;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One file to read, and its format. */
record CallFile(Path path, Format format) implements Source {
  private static final Path STANDARD_INPUT = Path.of("-");

  /** The readable files that an argument stands for: a file, a folder, or FORMAT=either. */
  static List<CallFile> named(Path argument, Format usual) {
    String text = argument.toString();
    int mark = text.indexOf('=');
    if (mark > 0 && !Files.exists(argument) && Formats.mayName(text.substring(0, mark))) {
      return within(Path.of(text.substring(mark + 1)), Formats.named(text.substring(0, mark)));
    }
    return within(argument, usual);
  }

  boolean isStandardInput() {
    return path.equals(STANDARD_INPUT);
  }

  @Override
  public String name() {
    return isStandardInput() ? "standard input" : path.toString();
  }

  @Override
  public void readWith(CallReader reader, @Nullable Charset encoding) {
    try (InputStream in = open()) {
      reader.readFile(in, encoding);
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + name(), e);
    }
  }

  private InputStream open() throws IOException {
    // Unlike a channel's stream, this one also works on a named pipe.
    return isStandardInput() ? System.in : new FileInputStream(path.toFile());
  }

  private static List<CallFile> within(Path path, Format format) {
    List<CallFile> files = new ArrayList<>();
    add(path, format, files);
    if (files.isEmpty()) {
      throw CommandFailure.cannot("read " + path, new IOException("the folder holds no files"));
    }
    return files;
  }

  private static void add(Path path, Format format, List<CallFile> files) {
    try {
      if (!path.equals(STANDARD_INPUT)) {
        path.getFileSystem().provider().checkAccess(path, AccessMode.READ);
      }
      if (path.equals(STANDARD_INPUT) || !Files.isDirectory(path)) {
        files.add(new CallFile(path, format));
        return;
      }
      try (Stream<Path> entries = Files.list(path)) {
        entries.filter(CallFile::isData).sorted().forEach(entry -> add(entry, format, files));
      }
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + path, e);
    } catch (UncheckedIOException e) {
      throw CommandFailure.cannot("read " + path, Objects.requireNonNull(e.getCause()));
    }
  }

  /** Not a hidden file, a marker such as _SUCCESS, or a link to a folder, which may be a loop. */
  private static boolean isData(Path entry) {
    String name = String.valueOf(entry.getFileName());
    boolean isPlain =
        Files.isDirectory(entry) ? !Files.isSymbolicLink(entry) : Files.isRegularFile(entry);
    return isPlain && !name.startsWith(".") && !name.startsWith("_");
  }
}

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Where a scene's client writes what it did, in the form that RecordedTest reads. */
final class Said {
  static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
  static final String TRACEPARENT = "00-" + TRACE + "-00f067aa0ba902b7-01";
  static final String LONG = "lorem ipsum ".repeat(800);

  private Said() {}

  static void said(String... parts) {
    try {
      Files.writeString(
          Path.of(System.getenv("SAID")),
          String.join("|", parts) + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static <T extends Exception> T thrown(Class<T> type, AutoCloseable action) {
    try {
      action.close();
    } catch (Exception e) {
      return type.cast(e);
    }
    throw new AssertionError("it did not fail");
  }
}

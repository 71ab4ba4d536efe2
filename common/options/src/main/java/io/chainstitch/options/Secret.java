package io.chainstitch.options;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.io.ByteStreams;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Paths;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Text in which {@code ${file:PATH}} and {@code ${env:NAME}} stand for what that file or variable
 * holds where the text is used. Only the references are serialized, so a secret given this way is
 * in neither a command line nor a job graph.
 */
public final class Secret implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{(file|env):([^}]+)}");
  private static final int MAX_BYTES = 64 << 10;

  private final String text;

  private Secret(String text) {
    this.text = text;
  }

  /** Takes plain text, a reference, or a mix such as {@code Bearer ${env:TOKEN}}. Reads nothing. */
  public static Secret of(String text) {
    return new Secret(text);
  }

  public boolean hasReferences() {
    return REFERENCE.matcher(text).find();
  }

  /**
   * Reads the files and variables anew, so a rotated secret is seen. Never keep the result in a
   * field that is serialized.
   *
   * @throws UsageException if one is missing or empty here
   */
  public String reveal() {
    StringBuffer revealed = new StringBuffer();
    Matcher reference = REFERENCE.matcher(text);
    while (reference.find()) {
      String value = read(reference.group(1), reference.group(2));
      reference.appendReplacement(revealed, Matcher.quoteReplacement(value));
    }
    return reference.appendTail(revealed).toString();
  }

  /** Safe to log: it shows a lone reference, and no other text. */
  @Override
  public String toString() {
    return REFERENCE.matcher(text).matches() ? SafeText.escape(text) : "[hidden]";
  }

  private static String read(String kind, String name) {
    String value = kind.equals("env") ? System.getenv(name) : readFile(name);
    if (value == null) {
      throw unreadable(kind, name, "the variable is not set");
    }
    if (value.isEmpty()) {
      throw unreadable(kind, name, "it is empty");
    }
    return value;
  }

  /**
   * Editors and {@code echo} add a byte order mark and a last line end, which are no part of it.
   */
  private static String readFile(String name) {
    try (InputStream in = Files.newInputStream(Paths.get(name))) {
      byte[] bytes = ByteStreams.toByteArray(ByteStreams.limit(in, MAX_BYTES + 1));
      if (bytes.length > MAX_BYTES) {
        throw unreadable("file", name, "it is over 64 kB, too large for a secret");
      }
      boolean utf16 = bytes.length > 1 && (bytes[0] & bytes[1] & 0xFE) == 0xFE;
      Charset charset = utf16 ? StandardCharsets.UTF_16 : UTF_8;
      String content = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      if (content.indexOf('\0') >= 0) {
        throw new CharacterCodingException();
      }
      return CharMatcher.anyOf("\r\n")
          .trimTrailingFrom(CharMatcher.is('\uFEFF').trimLeadingFrom(content));
    } catch (NoSuchFileException | InvalidPathException e) {
      throw unreadable("file", name, "there is no such file");
    } catch (AccessDeniedException e) {
      throw unreadable("file", name, System.getProperty("user.name") + " may not read it");
    } catch (CharacterCodingException e) {
      throw unreadable("file", name, "it is not text in UTF-8");
    } catch (IOException e) {
      throw unreadable("file", name, String.valueOf(e.getMessage()));
    }
  }

  private static UsageException unreadable(String kind, String name, String cause) {
    return new UsageException(
        SafeText.escape("the secret ${" + kind + ":" + name + "} cannot be read: " + cause)
            + ". A job needs it on every TaskManager, and a command where it runs");
  }
}

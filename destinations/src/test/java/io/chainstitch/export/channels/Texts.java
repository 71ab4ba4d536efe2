package io.chainstitch.export.channels;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads notices as a person would. */
public final class Texts {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern HEADLINE =
      Pattern.compile("(?m)^(?:\\[\\w+] )?(?:info|warning|critical): \\S+ on (.*?)(?: - .*)?$");

  private Texts() {}

  public static JsonNode json(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The subjects of the alerts that these texts say have started. */
  public static List<String> subjects(Stream<String> texts) {
    return texts.flatMap(text -> HEADLINE.matcher(text).results()).map(m -> m.group(1)).toList();
  }
}

package io.chainstitch.export.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.google.common.base.CharMatcher;
import io.chainstitch.export.channels.Notice;
import io.chainstitch.export.channels.Notices;
import io.chainstitch.export.channels.Turns;
import io.chainstitch.http.Target;
import io.chainstitch.json.Json;
import io.chainstitch.options.Secret;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import okhttp3.MediaType;
import okhttp3.RequestBody;

/** A request's body, with {@code {name}} and secrets filled in and escaped for its content type. */
final class BodyTemplate implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final String DEFAULT =
      "{\"key\":\"{key}\",\"pipeline\":\"{pipeline}\",\"level\":\"{level}\","
          + "\"title\":\"{title}\",\"text\":\"{text}\",\"alerts\":{alerts}}";
  private static final Pattern GAP =
      Pattern.compile(
          "(?<secret>\\$\\{(?:file|env):[^}]+})|\\{ *(?<name>\\w+) *(?:\\| *(?<markup>\\w+) *)?}");

  private interface Part extends Serializable {
    String of(Notice notice, Function<Secret, String> reveal);
  }

  private final String contentType;
  private final List<Part> parts = new ArrayList<>();

  BodyTemplate(Target target) {
    String type = target.setting("content-type");
    contentType = type == null ? "application/json" : type;
    MediaType parsed = MediaType.parse(contentType);
    Escaping body = parsed == null ? null : Escaping.ofBody(parsed).orElse(null);
    if (body == null) {
      throw target.error(
          "content-type must be of JSON or XML, application/x-www-form-urlencoded or text/plain");
    }
    if (target.settingsUnder("header.").keySet().stream()
        .anyMatch("content-type"::equalsIgnoreCase)) {
      throw target.error("set content-type, not header.Content-Type: it says how to escape names");
    }
    String template = target.fileText("template");
    if (template == null && body != Escaping.JSON) {
      throw target.error("a content-type other than JSON needs a template");
    }
    // A file's last line end would become part of a form's last value.
    parse(
        CharMatcher.whitespace().trimTrailingFrom(template == null ? DEFAULT : template),
        body,
        target);
    if (body == Escaping.JSON) {
      checkJson(target);
    }
  }

  RequestBody fill(Notice notice) {
    return RequestBody.create(
        text(notice, Secret::reveal).getBytes(UTF_8), MediaType.get(contentType));
  }

  private String text(Notice notice, Function<Secret, String> reveal) {
    return parts.stream().map(part -> part.of(notice, reveal)).collect(Collectors.joining());
  }

  private void parse(String template, Escaping body, Target target) {
    if (template.isEmpty()) {
      throw target.error("the template is empty");
    }
    if (body == Escaping.FORM && CharMatcher.anyOf("\r\n").matchesAnyOf(template)) {
      throw target.error("the template of a form must be one line, like to=NUMBER&body={text}");
    }
    Matcher gap = GAP.matcher(template);
    int from = 0;
    while (gap.find()) {
      addLiteral(template.substring(from, gap.start()));
      from = gap.end();
      if (gap.group("secret") != null) {
        Secret secret = target.hide(gap.group());
        parts.add((notice, reveal) -> body.apply(reveal.apply(secret)));
      } else {
        int line = 1 + CharMatcher.is('\n').countIn(template.substring(0, gap.start()));
        parts.add(
            placeholder(
                gap,
                body,
                problem -> target.error("line " + line + " of the template: " + problem)));
      }
    }
    addLiteral(template.substring(from));
  }

  private void addLiteral(String text) {
    parts.add((notice, reveal) -> text);
  }

  private static Part placeholder(
      Matcher gap, Escaping body, Function<String, RuntimeException> error) {
    String name = gap.group("name");
    List<String> names =
        Arrays.stream(Placeholder.values()).map(Placeholder::toString).collect(Collectors.toList());
    if (!names.contains(name)) {
      throw error.apply(
          SafeText.quote(name)
              + " is none of "
              + String.join(", ", names)
              + Suggestions.didYouMean(name, names));
    }
    String filter = gap.group("markup");
    Escaping markup =
        filter == null
            ? Escaping.PLAIN
            : Escaping.ofMarkup(filter)
                .orElseThrow(() -> error.apply("only slack or markdown can follow |"));
    Placeholder placeholder = Placeholder.valueOf(name.toUpperCase(Locale.ROOT));
    Escaping outer =
        placeholder == Placeholder.ALERTS && body == Escaping.JSON ? Escaping.PLAIN : body;
    return (notice, reveal) -> outer.apply(markup.apply(placeholder.of(notice)));
  }

  /** This also finds a name outside quotes, where its escapes would not protect it. */
  private void checkJson(Target target) {
    Notice sample = new Notices("sample", 1_000).single(Turns.test("info", 0));
    try (JsonParser in = Json.FACTORY.createParser(text(sample, secret -> "secret"))) {
      in.nextToken();
      in.skipChildren();
      if (in.nextToken() != null) {
        throw target.error("the template is more than one JSON value");
      }
    } catch (JsonProcessingException e) {
      // The parser's own message quotes the text, which may hold a key.
      throw target.error(
          "line "
              + e.getLocation().getLineNr()
              + " of the template is not JSON; put quotes around all but {count} and {alerts},"
              + " or give another content-type");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package io.chainstitch.export.webhook;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.common.net.UrlEscapers;
import com.google.common.xml.XmlEscapers;
import java.util.Locale;
import java.util.Optional;
import okhttp3.MediaType;

/** The ways to keep text as text: in a type of body, and in a chat's markup inside that. */
enum Escaping {
  JSON,
  FORM,
  XML,
  PLAIN,
  SLACK,
  MARKDOWN;

  static Optional<Escaping> ofBody(MediaType type) {
    String subtype = type.subtype();
    if (subtype.equals("json") || subtype.endsWith("+json")) {
      return Optional.of(JSON);
    } else if (subtype.equals("xml") || subtype.endsWith("+xml")) {
      return Optional.of(XML);
    } else if (subtype.equals("x-www-form-urlencoded")) {
      return Optional.of(FORM);
    }
    return subtype.equals("plain") ? Optional.of(PLAIN) : Optional.empty();
  }

  static Optional<Escaping> ofMarkup(String name) {
    return name.equals("slack") || name.equals("markdown")
        ? Optional.of(valueOf(name.toUpperCase(Locale.ROOT)))
        : Optional.empty();
  }

  String apply(String text) {
    switch (this) {
      case JSON:
        return new String(JsonStringEncoder.getInstance().quoteAsString(text));
      case FORM:
        return UrlEscapers.urlFormParameterEscaper().escape(text);
      case XML:
        return XmlEscapers.xmlAttributeEscaper().escape(text);
      case PLAIN:
        return text;
      case SLACK:
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
      case MARKDOWN:
        // Chats find mentions after they have read the escapes, so a word joiner follows each @.
        return text.replaceAll("\\p{Punct}", "\\\\$0")
            .replace("@", "@\u2060")
            .replace("\n", "  \n");
    }
    throw new AssertionError(this);
  }
}

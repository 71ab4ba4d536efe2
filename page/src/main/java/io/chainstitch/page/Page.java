package io.chainstitch.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.hash.Hashing;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Puts the template, the libraries, the scripts and the data together in one HTML file. */
final class Page {
  private static final String D3 = "/META-INF/resources/webjars/d3/7.9.0/";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w+)}}");

  private static final List<String> STYLES =
      List.of(UPLOT + "dist/uPlot.min.css", "page.css", "map.css", "waterfall.css");
  private static final List<String> LIBRARIES =
      List.of(D3 + "dist/d3.min.js", UPLOT + "dist/uPlot.iife.min.js");

  /** They share one scope, and the last one starts the others. */
  private static final List<String> SCRIPTS =
      List.of(
          "format.js",
          "dom.js",
          "data.js",
          "figures.js",
          "selection.js",
          "table.js",
          "slowdowns.js",
          "findings.js",
          "map-hosts.js",
          "map-layout.js",
          "map-links.js",
          "map.js",
          "alerts.js",
          "charts.js",
          "filters.js",
          "hop-details.js",
          "waterfall.js",
          "chains.js",
          "diagnoses.js",
          "operations.js",
          "hosts.js",
          "tops.js",
          "left-out.js",
          "live.js",
          "main.js");

  private final byte[] beforeData;
  private final byte[] afterData;

  /** The file, which may make no request at all. */
  static Page offline() throws IOException {
    return new Page("");
  }

  /** The same page, which may ask its own server for newer data. */
  static Page live() throws IOException {
    return new Page("; connect-src 'self'");
  }

  private Page(String morePolicy) throws IOException {
    String styles = join(STYLES);
    String libraries = join(LIBRARIES);
    String scripts = join(SCRIPTS);
    // The browser runs nothing but these, and turns no string into markup.
    String policy =
        String.join(
            "; ",
            "default-src 'none'",
            "script-src " + hash(libraries) + " " + hash(scripts),
            "style-src " + hash(styles),
            "base-uri 'none'",
            "form-action 'none'",
            "require-trusted-types-for 'script'" + morePolicy);
    Map<String, String> parts =
        Map.of(
            "policy", policy,
            "styles", styles,
            "libraries", libraries,
            "scripts", scripts,
            "licences", "D3\n\n" + read(D3 + "LICENSE") + "\nuPlot\n\n" + read(UPLOT + "LICENSE"));
    List<String> halves = Splitter.on("{{data}}").splitToList(read("page.html"));
    beforeData = fill(halves.get(0), parts);
    afterData = fill(halves.get(1), parts);
  }

  void write(byte[] data, OutputStream out) throws IOException {
    out.write(beforeData);
    out.write(data);
    out.write(afterData);
  }

  private static byte[] fill(String template, Map<String, String> parts) {
    return PLACEHOLDER
        .matcher(template)
        .replaceAll(found -> Matcher.quoteReplacement(parts.get(found.group(1))))
        .getBytes(UTF_8);
  }

  private static String join(List<String> resources) throws IOException {
    StringBuilder joined = new StringBuilder();
    for (String resource : resources) {
      joined.append(read(resource)).append('\n');
    }
    return joined.toString();
  }

  /** A browser turns CRLF into LF before it checks a hash. */
  private static String read(String resource) throws IOException {
    return Resources.toString(Resources.getResource(Page.class, resource), UTF_8)
        .replace("\r\n", "\n");
  }

  private static String hash(String text) {
    byte[] digest = Hashing.sha256().hashString(text, UTF_8).asBytes();
    return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
  }
}

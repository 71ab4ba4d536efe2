package io.chainstitch.export.opensearch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.io.Resources;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Http;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.api.Reply;
import io.chainstitch.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.Request;
import okhttp3.RequestBody;

/** Writes through {@code _bulk}, which answers 200 even when some of its documents have failed. */
final class OpenSearch implements Destination {
  private static final int TEMPLATE_VERSION = 1;

  /** Only these blame a document. A closed index or too many shards is a 400 too, but passes. */
  private static final Pattern FOR_GOOD =
      Pattern.compile(
          "(mapper_parsing|document_parsing|strict_dynamic_mapping)_exception.*", Pattern.DOTALL);

  private final Http http;
  private final String pipeline;

  OpenSearch(Http http, String pipeline) {
    this.http = http;
    this.pipeline = pipeline;
  }

  /** Adds the template unless it is there, so one that the user has changed is left alone. */
  @Override
  public void check() throws IOException {
    String prefix = Documents.indexPrefix(pipeline);
    HttpUrl url = http.url("_index_template/" + prefix);
    Reply reply = http.get(url);
    if (reply.status() == 404) {
      RequestBody body = RequestBody.create(template(prefix), MediaType.get("application/json"));
      reply = http.send(new Request.Builder().url(url).put(body));
    }
    if (!reply.orWait().text().contains("\"index_templates\"")
        && !reply.text().contains("\"acknowledged\"")) {
      throw new IOException("it does not answer as OpenSearch does; the port is usually 9200");
    }
  }

  /** A bulk request cannot be empty, so this one deletes a document that never exists. */
  @Override
  public void probe(Feed feed) throws IOException {
    String index = Documents.indexPrefix(pipeline) + "-probe";
    bulk(("{\"delete\":{\"_index\":\"" + index + "\",\"_id\":\"0\"}}\n").getBytes(UTF_8)).orWait();
  }

  @Override
  public void send(Feed feed, List<Item> items) throws IOException {
    List<Documents> tables = new ArrayList<>();
    items.forEach(item -> tables.add(Documents.of(item.message())));
    byte[] bulk =
        Json.toBytes(
            out -> {
              for (Documents table : tables) {
                table.writeTo(out, pipeline);
              }
            });
    if (bulk.length == 0) {
      return;
    }
    // Each time, since a day's index that is made without the template has the wrong types for
    // good.
    check();
    List<String> errors = errorsIn(bulk(bulk).orThrow());
    if (errors.size() != tables.stream().mapToInt(Documents::count).sum()) {
      throw new IOException("its answer to _bulk does not list every document");
    }
    Iterator<String> each = errors.iterator();
    String passing = "";
    for (int at = 0; at < items.size(); at++) {
      String error = worstOf(each, tables.get(at).count());
      if (error.isEmpty()) {
        items.get(at).accept();
      } else if (FOR_GOOD.matcher(error).matches()) {
        items.get(at).refuse(error);
      } else {
        passing = error;
      }
    }
    if (!passing.isEmpty()) {
      throw new IOException(passing);
    }
  }

  @Override
  public void close() {
    http.close();
  }

  private Reply bulk(byte[] lines) throws IOException {
    return http.post(http.url("_bulk"), "application/x-ndjson", lines);
  }

  /** A table is given up only when none of its other documents is worth another try. */
  private static String worstOf(Iterator<String> errors, int count) {
    String worst = "";
    for (int taken = 0; taken < count; taken++) {
      String error = errors.next();
      if (!error.isEmpty() && (worst.isEmpty() || !FOR_GOOD.matcher(error).matches())) {
        worst = error;
      }
    }
    return worst;
  }

  /** For each document in order, its error's type and reason, or nothing. */
  private static List<String> errorsIn(Reply reply) throws IOException {
    List<String> errors = new ArrayList<>();
    try (JsonParser in = Json.FACTORY.createParser(reply.body())) {
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        String path = in.getParsingContext().pathAsPointer().toString();
        if (token == JsonToken.START_OBJECT && path.matches("/items/\\d+")) {
          errors.add("");
        } else if (token == JsonToken.VALUE_STRING
            && path.matches("/items/\\d+/index/error/(type|reason)")) {
          int last = errors.size() - 1;
          errors.set(
              last,
              path.endsWith("type")
                  ? in.getText() + errors.get(last)
                  : errors.get(last) + ": " + in.getText());
        }
      }
    }
    return errors;
  }

  private static byte[] template(String prefix) throws IOException {
    String contents =
        Resources.toString(Resources.getResource(OpenSearch.class, "template.json"), UTF_8);
    return Json.toBytes(
        (JsonGenerator out) -> {
          out.writeStartObject();
          out.writeArrayFieldStart("index_patterns");
          out.writeString(prefix + "-*");
          out.writeEndArray();
          // Above the servers' own templates. Two pipelines' patterns overlap only if one is
          // longer.
          out.writeNumberField("priority", 200 + prefix.length());
          out.writeNumberField("version", TEMPLATE_VERSION);
          out.writeFieldName("template");
          out.writeRawValue(contents);
          out.writeEndObject();
        });
  }
}

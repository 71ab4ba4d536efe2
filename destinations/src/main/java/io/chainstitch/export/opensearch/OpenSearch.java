package io.chainstitch.export.opensearch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.Resources;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.http.Http;
import io.chainstitch.http.HttpSettings;
import io.chainstitch.http.Reply;
import io.chainstitch.http.Target;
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
public final class OpenSearch implements Destination {
  /** Only these blame a document. A closed index or too many shards is a 400 too, but passes. */
  private static final Pattern FOR_GOOD =
      Pattern.compile(
          "(mapper_parsing|document_parsing|strict_dynamic_mapping)_exception.*", Pattern.DOTALL);

  private final Http http;
  private final String pipeline;

  private OpenSearch(Http http, String pipeline) {
    this.http = http;
    this.pipeline = pipeline;
  }

  /** Adds the template unless it is there, so one that the user has changed is left alone. */
  public static Factory setUp(Target target) {
    HttpSettings http = new HttpSettings(target);
    return context -> new OpenSearch(http.open(), context.pipeline());
  }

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
    ByteWriter bulk = new ByteWriter();
    tables.forEach(table -> table.writeTo(bulk, pipeline));
    if (bulk.size() == 0) {
      return;
    }
    // Each time, since a day's index that is made without the template has the wrong types for
    // good.
    check();
    JsonNode outcomes = bulk(bulk.toByteArray()).orThrow().json().path("items");
    if (outcomes.size() != tables.stream().mapToInt(Documents::count).sum()) {
      throw new IOException("its answer to _bulk does not list every document");
    }
    Iterator<JsonNode> each = outcomes.iterator();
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
  private static String worstOf(Iterator<JsonNode> outcomes, int count) {
    String worst = "";
    for (int taken = 0; taken < count; taken++) {
      JsonNode failure = outcomes.next().at("/index/error");
      String error = failure.path("type").asText() + ": " + failure.path("reason").asText();
      if (failure.isObject() && (worst.isEmpty() || !FOR_GOOD.matcher(error).matches())) {
        worst = error;
      }
    }
    return worst;
  }

  private static byte[] template(String prefix) throws IOException {
    // The priority is above the servers' own. Two pipelines' patterns overlap only if one is
    // longer.
    return Resources.toString(Resources.getResource(OpenSearch.class, "template.json"), UTF_8)
        .replace("\"PRIORITY\"", String.valueOf(200 + prefix.length()))
        .replace("PREFIX", prefix)
        .getBytes(UTF_8);
  }
}

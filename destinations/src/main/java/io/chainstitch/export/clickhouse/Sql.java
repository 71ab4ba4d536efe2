package io.chainstitch.export.clickhouse;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.http.Http;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.Reply;
import io.chainstitch.http.SuspectException;
import io.chainstitch.http.SuspectException.Suspect;
import java.io.IOException;
import java.util.stream.Collectors;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.Request;
import okhttp3.RequestBody;

/** Statements over ClickHouse's HTTP interface. */
final class Sql {
  /**
   * The error codes that blame the data, from ClickHouse's ErrorCodes.cpp. The HTTP status does not
   * tell: bad data can give 500, and a server in trouble 400.
   */
  private static final ImmutableSet<String> BAD_DATA =
      ImmutableSet.of(
          "6", // CANNOT_PARSE_TEXT
          "38", // CANNOT_PARSE_DATE
          "41", // CANNOT_PARSE_DATETIME
          "69", // ARGUMENT_OUT_OF_BOUND
          "70", // CANNOT_CONVERT_TYPE
          "72", // CANNOT_PARSE_NUMBER
          "117", // INCORRECT_DATA
          "128", // TOO_LARGE_ARRAY_SIZE
          "131", // TOO_LARGE_STRING_SIZE
          "153", // ILLEGAL_DIVISION
          "321", // VALUE_IS_OUT_OF_RANGE_OF_DATA_TYPE
          "349", // CANNOT_INSERT_NULL_IN_ORDINARY_COLUMN
          "395", // FUNCTION_THROW_IF_VALUE_IS_NON_ZERO
          "407", // DECIMAL_OVERFLOW
          "469"); // VIOLATED_CONSTRAINT

  /** TIMEOUT_EXCEEDED and MEMORY_LIMIT_EXCEEDED, which a smaller insert may escape. */
  private static final ImmutableSet<String> TOO_MUCH = ImmutableSet.of("159", "241");

  private static final MediaType BINARY = MediaType.get("application/octet-stream");

  private final Http http;

  Sql(Http http) {
    this.http = http;
  }

  static String name(String identifier) {
    return "`" + identifier.replace("\\", "\\\\").replace("`", "\\`") + "`";
  }

  /** A literal in which nothing but letters and digits stands for itself. */
  static String text(String value) {
    StringBuilder literal = new StringBuilder("'");
    for (byte unit : value.getBytes(UTF_8)) {
      boolean plain = unit > 0 && Character.isLetterOrDigit(unit);
      literal.append(plain ? String.valueOf((char) unit) : String.format("\\x%02X", unit));
    }
    return literal.append('\'').toString();
  }

  void execute(String statement) throws IOException {
    run(statement);
  }

  /** The rows, with each value as text. */
  JsonNode select(String query) throws IOException {
    JsonNode rows = run(query + " FORMAT JSONCompactStrings").json().path("data");
    if (!rows.isArray()) {
      throw new IOException("its answer to a query is cut short");
    }
    return rows;
  }

  /**
   * Returns once the block is in a part. A column of another type is an error. The columns are
   * named, since the server otherwise asks of each row whether it lacks each tag's column.
   */
  void insert(String table, Block block) throws IOException {
    String names = block.columns.stream().map(Sql::name).collect(Collectors.joining(","));
    HttpUrl url =
        url()
            .addQueryParameter("query", "INSERT INTO " + table + " (" + names + ") FORMAT Native")
            .setQueryParameter("input_format_native_allow_types_conversion", "0")
            // Merging a block with itself copies every column.
            .setQueryParameter("optimize_on_insert", block.hasRepeats ? "1" : "0")
            .setQueryParameter("async_insert", "0")
            .setQueryParameter("insert_distributed_sync", "1")
            .setQueryParameter("input_format_skip_unknown_fields", "0")
            .setQueryParameter("max_partitions_per_insert_block", "0")
            .build();
    RequestBody body = RequestBody.create(block.bytes.array(), BINARY, 0, block.bytes.size());
    Reply reply = http.send(new Request.Builder().url(url).post(body));
    if (reply.status() == 413 || BAD_DATA.contains(errorCode(reply))) {
      throw new RefusedException(reply.text());
    } else if (TOO_MUCH.contains(errorCode(reply))) {
      throw new SuspectException(reply.text(), Suspect.SIZE);
    }
    // An error with no code comes from a proxy.
    check(errorCode(reply).isEmpty() ? reply.orThrow() : reply);
  }

  private Reply run(String statement) throws IOException {
    // A replica that is down finds the statement in the cluster's queue when it is back.
    HttpUrl url =
        url()
            .setQueryParameter("max_query_size", String.valueOf(8 << 20))
            .setQueryParameter("distributed_ddl_output_mode", "null_status_on_timeout_only_active")
            .setQueryParameter(
                "distributed_ddl_task_timeout",
                String.valueOf(Math.max(1, http.timeoutMs() / 3_000)))
            .build();
    return check(http.post(url, "text/plain", statement.getBytes(UTF_8)));
  }

  /** Without this setting, an error can follow a status of 200. */
  private HttpUrl.Builder url() {
    return http.url().newBuilder().setQueryParameter("wait_end_of_query", "1");
  }

  private static Reply check(Reply reply) throws IOException {
    if (!errorCode(reply).isEmpty()) {
      boolean staleReplica = reply.text().contains("(REPLICA_ALREADY_EXISTS)");
      String cure = "if it has lost its data, run SYSTEM DROP REPLICA for it on another replica: ";
      throw new IOException((staleReplica ? cure : "") + reply.text());
    }
    if (reply.orWait().header("X-ClickHouse-Query-Id") == null
        && reply.header("X-ClickHouse-Summary") == null) {
      throw new IOException("what answers there is not ClickHouse; its port is usually 8123");
    }
    return reply;
  }

  private static String errorCode(Reply reply) {
    String code = reply.header("X-ClickHouse-Exception-Code");
    return code == null ? "" : code;
  }
}

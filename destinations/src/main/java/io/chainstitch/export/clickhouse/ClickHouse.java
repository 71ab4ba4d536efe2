package io.chainstitch.export.clickhouse;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.http.Http;
import io.chainstitch.http.HttpSettings;
import io.chainstitch.http.RefusedException;
import io.chainstitch.http.Target;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Inserts each batch in one or two blocks. Sending it again adds rows that the views do not show.
 */
public final class ClickHouse implements Destination {
  public static final String MAX_TAG_COLUMNS = "max-tag-columns";

  /** A TTL is a time in 32 bits of seconds, and one that wraps round deletes at once. */
  private static final long MAX_RETENTION_DAYS = 10_000;

  private static final int LAST_ALTERS = 3;
  private static final int SPLIT_FROM_RECORDS = 20_000;

  private final Http http;
  private final Context context;
  private final Layout layout;
  private final Sql sql;
  private final Schema schema;
  private final TagColumns tags;
  private boolean ready;

  private ClickHouse(
      Http http, Context context, Layout layout, long retentionSeconds, int maxTagColumns) {
    this.http = http;
    this.context = context;
    this.layout = layout;
    sql = new Sql(http);
    schema = new Schema(sql, layout, retentionSeconds);
    tags = new TagColumns(schema, maxTagColumns, context.saved());
  }

  public static Factory setUp(Target target) {
    HttpSettings http = new HttpSettings(target);
    String database = target.setting("database");
    String cluster = target.setting("cluster");
    long retentionSeconds = retentionSeconds(target);
    int maxTagColumns = target.count(MAX_TAG_COLUMNS, 200);
    return context -> {
      Layout layout = new Layout(database == null ? context.pipeline() : database, cluster);
      return new ClickHouse(http.open(), context, layout, retentionSeconds, maxTagColumns);
    };
  }

  /** Makes the tables, so that missing rights show at submission too. */
  @Override
  public void check() throws IOException {
    schema.ensure();
    for (Table table : Table.ALL) {
      insertNothing(table);
    }
  }

  @Override
  public void probe(Feed feed) throws IOException {
    boolean wasReady = ready;
    ready = false;
    insertNothing(Table.of(feed));
    ready = wasReady;
  }

  @Override
  public void send(Feed feed, List<Item> items) throws IOException {
    if (!ready) {
      schema.ensure();
      tags.forget();
      ready = true;
    }
    try {
      insertInHalves(Table.of(feed), items);
    } catch (IOException e) {
      // The schema is looked at again, since the server may have come back empty.
      ready = e instanceof RefusedException;
      throw e;
    }
  }

  @Override
  public void tick(boolean caughtUp) {
    try {
      tags.addIfDue(context.nowMs());
    } catch (IOException e) {
      warnOfTags(e);
    }
  }

  /** An ALTER can lose a race, so it is tried more than once. The values are safe either way. */
  @Override
  public void finish() {
    for (int attempt = 1; attempt <= LAST_ALTERS; attempt++) {
      try {
        tags.add();
        return;
      } catch (IOException e) {
        if (attempt == LAST_ALTERS) {
          warnOfTags(e);
        }
      }
    }
  }

  @Override
  public byte[] save() {
    return tags.save();
  }

  @Override
  public void close() {
    http.close();
  }

  /** The server gives an insert one core, and has nothing to do while it is being encoded. */
  private void insertInHalves(Table table, List<Item> items) throws IOException {
    if (items.size() < SPLIT_FROM_RECORDS) {
      insert(table, items);
      return;
    }
    int half = items.size() / 2;
    FutureTask<Boolean> first =
        new FutureTask<>(
            () -> {
              insert(table, items.subList(0, half));
              return true;
            });
    new Thread(first, "clickhouse-insert").start();
    try {
      insert(table, items.subList(half, items.size()));
    } finally {
      await(first);
    }
  }

  private static void await(Future<?> insert) throws IOException {
    try {
      insert.get();
    } catch (ExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      Throwables.throwIfInstanceOf(cause, IOException.class);
      throw new IllegalStateException(cause);
    } catch (InterruptedException e) {
      insert.cancel(true);
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  private void insert(Table table, List<Item> items) throws IOException {
    Block block = table.encode(items);
    try {
      sql.insert(layout.entrance(table), block);
    } catch (IOException e) {
      // The server names the two types, but not the column.
      if (String.valueOf(e.getMessage()).contains("(TYPE_MISMATCH)")) {
        throw takesNoRows(table, "it needs " + schema.mistyped(table) + ": " + e.getMessage(), e);
      }
      throw e;
    }
    if (table == Table.CALLS) {
      // The other half of the batch may be here too.
      synchronized (tags) {
        block.tags.countKeys(tags::saw);
      }
    }
  }

  /** If a table refuses even no rows, the records are not at fault. */
  private void insertNothing(Table table) throws IOException {
    try {
      insert(table, Collections.emptyList());
    } catch (RefusedException e) {
      throw takesNoRows(table, e.getMessage(), e);
    }
  }

  private static IOException takesNoRows(Table table, @Nullable String why, IOException cause) {
    return new IOException(Layout.storeName(table) + " takes no rows: " + why, cause);
  }

  private static long retentionSeconds(Target target) {
    String text = target.setting("retention");
    if (text == null || text.equals("off")) {
      return text == null ? Schema.AS_IT_IS : Schema.FOR_EVER;
    }
    long ms = target.durationMs("retention", 0);
    if (ms < 1_000 || ms > TimeUnit.DAYS.toMillis(MAX_RETENTION_DAYS)) {
      throw target.error("retention must be from 1s to " + MAX_RETENTION_DAYS + "d, or off");
    }
    return ms / 1_000;
  }

  private void warnOfTags(IOException failure) {
    context.warn("new tags have no columns yet, and are only in `tags`: " + failure.getMessage());
  }
}

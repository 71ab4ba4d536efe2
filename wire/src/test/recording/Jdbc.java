import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** The drivers of PostgreSQL, MariaDB and MySQL. */
final class Jdbc {
  private static boolean isPostgresql;

  private Jdbc() {}

  public static void main(String[] args) throws Exception {
    isPostgresql = args[0].contains("postgresql");
    Said.said("also", "SET", "SELECT", "SHOW", "PREPARE", "BEGIN", "ROLLBACK", "COMMAND");
    fails("CONNECT", () -> DriverManager.getConnection(args[0], "shop", "hush-wrong"));
    try (Connection db = DriverManager.getConnection(args[0], "shop", "hush-login")) {
      Statement plain = db.createStatement();
      plain.execute("drop table if exists orders");
      Said.said("DROP orders", "OK");
      plain.execute(
          "create table orders (id bigint primary key, placed date, price double precision,"
              + " password text, note text, buyer varchar(40))");
      Said.said("CREATE orders", "OK");
      prepared(db);
      db.isValid(0);
      Said.said("PING", "OK");
      plain.execute("delete from orders where id = 1 /*traceparent='" + Said.TRACEPARENT + "'*/");
      Said.said("DELETE orders", "OK", "", "", Said.TRACE);
      fails("SELECT missing", () -> plain.execute("select * from missing"));
      // The columns have been sent by the time that this fails.
      fails("SELECT orders", () -> plain.execute("select (select id from orders o where o.id >= p.id) from orders p"));
      if (!isPostgresql) {
        mysql(plain, args[0].contains("LocalInfile=true"), args[0].contains("useCursorFetch") ? db : null);
      }
      db.setAutoCommit(false);
      plain.execute("update orders set buyer = 'grace' where id = 418");
      Said.said("UPDATE orders", "OK", "grace 418");
      db.commit();
      Said.said("COMMIT", "OK");
    }
  }

  private static void prepared(Connection db) throws SQLException {
    PreparedStatement insert =
        db.prepareStatement("insert into orders (id, placed, price, password, note, buyer) values (?, ?, ?, ?, ?, ?)");
    PreparedStatement select = db.prepareStatement("select * from orders where id = ?");
    for (long id = 417; id < 421; id++) {
      insert.setLong(1, id);
      insert.setDate(2, java.sql.Date.valueOf("2024-05-01"));
      insert.setDouble(3, id + 0.25);
      insert.setString(4, "hush-1");
      insert.setString(5, id == 419 ? Said.LONG : null);
      insert.setString(6, "ada" + id);
      insert.execute();
      Said.said("INSERT orders", "OK", id + " " + id + ".25 ada" + id);
      select.setLong(1, id);
      ResultSet row = select.executeQuery();
      row.next();
      Said.said("SELECT orders", "OK", "" + id, row.getDouble(3) + " " + row.getString(6));
    }
    fails("INSERT orders", insert::execute);
  }

  private static void mysql(Statement plain, boolean uploads, Connection withCursors) throws Exception {
    plain.execute("select 7001 from orders; do sleep(0.1); select 7002 + 1");
    Said.said("SELECT orders", "OK", "", "7001 7003");
    while (plain.getMoreResults() || plain.getUpdateCount() >= 0) {
      continue;
    }
    if (uploads) {
    Files.writeString(Path.of("ids.txt"), "901\n902\n");
    plain.execute("load data local infile 'ids.txt' into table orders (id)");
    Said.said("LOAD", "OK");
    }
    if (withCursors != null) {
      PreparedStatement paged = withCursors.prepareStatement("select id from orders order by id");
      paged.setFetchSize(4);
      ResultSet rows = paged.executeQuery();
      Said.said("SELECT orders", "OK");
      for (int i = 0; rows.next(); i++) {
        if (i % 4 == 0) {
          Said.said("SELECT orders", "OK", "", rows.getString(1));
        }
      }
    }
  }

  private static void fails(String operation, AutoCloseable action) {
    SQLException error = Said.thrown(SQLException.class, action);
    Said.said(operation, (isPostgresql ? error.getSQLState() : error.getErrorCode()) + " failed");
  }
}

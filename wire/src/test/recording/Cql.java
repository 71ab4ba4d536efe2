import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DriverException;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Row;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/** Cassandra's driver: an address, a version of the protocol, and the compressions to use. */
final class Cql {
  private static final String CONFIG =
      """
      datastax-java-driver { basic.request.timeout = 90s, advanced {
        protocol { version = %s, compression = %s }, metadata { schema.enabled = false }
        connection.init-query-timeout = 90s, control-connection.timeout = 90s } }
      """;

  private Cql() {}

  public static void main(String[] args) {
    Said.said("also", "SELECT local", "SELECT peers", "SELECT peers_v2");
    for (String compression : Arrays.copyOfRange(args, 2, args.length)) {
      try (CqlSession session =
          CqlSession.builder()
              .addContactPoint(new InetSocketAddress(args[0], 9042))
              .withLocalDatacenter("datacenter1")
              .withConfigLoader(DriverConfigLoader.fromString(CONFIG.formatted(args[1], compression)))
              .build()) {
        scene(session, args[1].equals("V5") ? 140_000 : 9_000);
      }
    }
  }

  private static void scene(CqlSession session, int longBytes) {
    session.execute(
        "create keyspace if not exists shop with replication ="
            + " {'class': 'SimpleStrategy', 'replication_factor': 1}");
    Said.said("CREATE", "OK");
    session.execute(
        "create table if not exists shop.carts (id bigint primary key, code uuid, items list<text>,"
            + " password text, zone text)");
    Said.said("CREATE carts", "OK");
    UUID code = UUID.fromString("0a1b2c3d-0000-4000-8000-00000000002a");
    session.execute("insert into shop.carts (id, code, password) values (417, " + code + ", 'hush-1')");
    Said.said("INSERT carts", "OK", "417 " + code);
    PreparedStatement update = session.prepare("update shop.carts set password = ?, zone = ?, items = ? where id = ?");
    Said.said("PREPARE", "OK");
    session.execute(update.bind("hush-2", "north", List.of("a"), 417L));
    Said.said("UPDATE carts", "OK", "north 417");
    PreparedStatement select = session.prepare("select * from shop.carts where id = :id");
    Said.said("PREPARE", "OK");
    Row row = session.execute(select.bind(417L)).one();
    Said.said("SELECT carts", "OK", "417", row.getUuid("code") + " " + row.getString("zone"));
    session.execute(update.bind("hush-3", "x".repeat(longBytes), List.of(), 418L));
    Said.said("UPDATE carts", "OK");
    session.execute("select id, zone from shop.carts where id = ?", 418L);
    Said.said("SELECT carts", "OK", "418", "418");
    session.execute(BatchStatement.newInstance(BatchType.UNLOGGED, update.bind("hush-4", "south", List.of(), 419L)));
    Said.said("BATCH", "OK", "south 419");
    Said.thrown(DriverException.class, () -> session.execute("select * from shop.missing"));
    Said.said("SELECT missing", "ERROR failed");
  }
}

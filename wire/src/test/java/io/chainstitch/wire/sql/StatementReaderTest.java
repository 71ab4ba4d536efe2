package io.chainstitch.wire.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class StatementReaderTest {
  /** A dialect, a statement, its operation, and all its values. */
  private static final String STATEMENTS =
      """
      POSTGRESQL | select * from orders where id = 17 | SELECT orders | 17
      POSTGRESQL | SELECT o.id FROM public."Order Lines" o JOIN b ON b.x = -4.50 | SELECT Order Lines | -4.50
      POSTGRESQL | /* a /* nested */ from hush */ (select 1 from a) union select 2 from b | SELECT b | 1 2
      POSTGRESQL | select (select max(n) from inner_one), extract(year from at) from outer_one | SELECT outer_one |
      POSTGRESQL | select a is distinct from b, trim(both 'x' from 'hello') | SELECT | x hello
      POSTGRESQL | select count(*) from (select 1 from carts) c | SELECT carts | 1
      POSTGRESQL | with recent as (select * from orders for update) select * from recent | SELECT orders |
      POSTGRESQL | with gone as (delete from carts returning *) insert into log select * from gone | INSERT log |
      POSTGRESQL | with a as (insert into t (pwd, n) values ('hush', 5)) select * from a | SELECT t | 5
      POSTGRESQL | update only shop.carts set n = n-1, note = 'it''s' where id in (7, 8) | UPDATE carts | 1 it''s 7 8
      POSTGRESQL | select 'a\\', $x$ from $$ b $x$, E'c\\' from d' from t | SELECT t | a\\ from~$$~b c\\'~from~d
      POSTGRESQL | begin; delete from carts where id = 3; commit | DELETE carts | 3
      POSTGRESQL | select * from posts where title like '%word%' | SELECT posts | word
      POSTGRESQL | insert into t values ('{"sku": "A-1", "token": "hush"}') | INSERT t | A-1
      POSTGRESQL | create table if not exists carts (n int default 5) | CREATE carts |
      POSTGRESQL | truncate table carts | TRUNCATE carts |
      POSTGRESQL | call restock(17) | CALL restock | 17
      POSTGRESQL | -- ping | PING |
      POSTGRESQL | ; | PING |
      POSTGRESQL | 'hush' | QUERY |
      POSTGRESQL | select * from users where name = 'ada' and password = crypt('hush', salt) | SELECT users | ada
      POSTGRESQL | select pgp_sym_decrypt(card, 'hush'), 7 from cards | SELECT cards | 7
      POSTGRESQL | update users set (password, age) = ('hush', 40) where id = 9 | UPDATE users | 9
      POSTGRESQL | insert into a.users (id, api_key) values (1, md5('hush')), (2, 'hush') | INSERT users | 1 2
      POSTGRESQL | insert into users (id, password) select 1, 'hush' | INSERT users |
      POSTGRESQL | alter role ada with password 'hush' | ALTER |
      POSTGRESQL | call change_password('ada', 'hush') | CALL change_password |
      MYSQL | insert ignore `shop`.`orders` (id, value) value (1, "a\\"b") | INSERT orders | 1 a\\"b
      MYSQL | insert into t (n) values (4) on duplicate key update n = values(n), pwd = 'hush' | INSERT t | 4
      MYSQL | replace into carts set id = 5, secret = 'hush' | REPLACE carts | 5
      MYSQL | select replace(a, 'x', 'y') from "orders" # from hush | SELECT orders | x y
      MYSQL | select substring(a from "hush") | SELECT | hush
      MYSQL | /*!40101 SET NAMES utf8 */ | SET |
      MYSQL | delete low_priority from carts where id = 6 | DELETE carts | 6
      MYSQL | set password = 'hush' | SET |
      MYSQL | create user ada identified by 'hush' | CREATE |
      MYSQL | select * from orders where note = 'cut off from he | SELECT orders |
      CQL | select * from ks.t where id = 0a1b2c3d-0000-4000-8000-00000000002a | SELECT t | 0a1b2c3d-0000-4000-8000-00000000002a
      CQL | begin unlogged batch insert into t (n) values (1); apply batch | BATCH | 1
      """;

  private final Values values = new Values();

  static List<String> statements() {
    return STATEMENTS.lines().toList();
  }

  @ParameterizedTest
  @MethodSource("statements")
  void findsTheVerbTheTableAndTheValues(String line) {
    String[] parts = line.split(" \\| ?", -1);
    Values expected = new Values();
    for (String value : parts[3].split(" ", -1)) {
      expected.add(Values.TOP, value.replace('~', ' '));
    }

    assertThat(read(parts[1], Dialect.valueOf(parts[0])).operation()).isEqualTo(parts[2]);
    assertThat(hashes(values)).isEqualTo(hashes(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          POSTGRESQL | update users set password = $3, name = $1 where id = $2 | 0 1
          MYSQL | insert into users (id, passwd, name) values (?, sha2(?, 256), ?) | 0 2
          MYSQL | select id, password from users where token = ? or id = ? limit ? | 1 2
          MYSQL | create user ? identified by ? with max_queries_per_hour ? | ''
          """)
  void keepsBackParametersThatAreCredentials(Dialect dialect, String text, String shown) {
    Statement statement = read(text, dialect);

    assertThat(
            String.join(
                " ",
                IntStream.range(0, 3)
                    .filter(statement::showsParameter)
                    .mapToObj(Integer::toString)
                    .toList()))
        .isEqualTo(shown);
  }

  @Test
  void aLiteralHasTheFieldOfItsColumnInAnyStatement() {
    read("select * from t where a = 1 and b in (2, 3)", Dialect.MYSQL);
    read("select * from t where t.b = 4", Dialect.MYSQL);

    assertThat(values.fieldAt(1))
        .isEqualTo(values.fieldAt(2))
        .isEqualTo(values.fieldAt(3))
        .isNotEqualTo(values.fieldAt(0));
  }

  @Test
  void noLiteralOrCommentEverNamesAStatement() {
    List<String> parts =
        new ArrayList<>(List.of("'from hush'", "/* from hush */", "'hush'", "7007"));
    parts.addAll(
        List.of("select insert into update from with table call t ( ) , ; . = $1 ?".split(" ")));
    Random random = new Random(1);
    for (int round = 0; round < 20_000; round++) {
      StringBuilder text = new StringBuilder();
      random.ints(12, 0, parts.size()).forEach(index -> text.append(parts.get(index)).append(' '));
      text.setLength(1 + random.nextInt(text.length()));

      assertThat(read(text.toString(), Dialect.values()[round % 3]).operation())
          .as("%s", text)
          .doesNotContainIgnoringCase("hush")
          .doesNotContain("700");
    }
  }

  private Statement read(String text, Dialect dialect) {
    byte[] bytes = text.getBytes(UTF_8);
    return new StatementReader(new Bytes().wrap(bytes, 0, bytes.length), dialect, values).read();
  }

  private static List<Long> hashes(Values of) {
    return IntStream.range(0, of.size()).mapToObj(of::hashAt).toList();
  }
}

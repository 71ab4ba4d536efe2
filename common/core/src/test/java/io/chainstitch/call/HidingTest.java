package io.chainstitch.call;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Utf8;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HidingTest {
  /** What is between the angle quotes must be hidden, and nothing else. */
  private static final String TEXTS =
      """
        https://app:«pw»@shop.example/pay?item=7&access_token=«abc»&page=2
        amqp://guest:«p@ss»@mq:5672/orders
        postgres://app:«a/b#c»@db/shop
        redis://:«pw»@cache:6379/0
        https://«0123456789abcdef0123»@errors.example/12
        jdbc:postgresql://db/shop?user=app&password=«pw»
        jdbc:sqlserver://db:1433;user=sa;password=«pw»;encrypt=true
        jdbc:oracle:thin:scott/«tiger»@db:1521/xe
        app:«p@w»@tcp(db:3306)/shop
        Server=db;User Id=sa;Pwd=«pw»;
        DefaultEndpointsProtocol=https;AccountName=a;AccountKey=«ab+c/d==»;x=1
        /login?user%5Bpassword%5D=«pw»&user[name]=ann
        /go?to=https%3A%2F%2Fa.example%3Ftoken%3D«abc»
        /file?X-Amz-Credential=«a%2Fb»&X-Amz-Date=20240501&X-Amz-Signature=«0a1b»
        /callback?code=«4-0AbCdEfGhIjKlMnOpQ»&state=1
        /verify?code=«493817»&key=«k7f3a9x2»&sid=«ab»&ticket=«ST-1856»&status=404&code=404
        /go?to=redis%3A%2F%2Fapp%3A«p%40w»%40cache%3A6379%2F0&back=https%3A%2F%2Fa%3A80%2Fb
        user=ann password= «pw» host=db
        PASSWORD= HOST=db
        /cb#access_token=«abc»&type=x
        /cart;jsessionid=«0A1B2C»
        /users/«ann@example.com»/profile?cc=«bob%40example.com»
        GET /keys/«k_12345678»/rotate
        https://hooks.example/services/T01/B02/«x7Kq2mZ9fT4bW8nR1cY5vL3p»
        item=7&api_key=«abc»
        java -Ddb.password=«pw» -Xmx1g -jar app.jar --token «abc» --port 80
        ["app","--password","«p w»","--verbose"]
        curl -u ann:«pw» -H 'Authorization: «Digest a, b»' https://a.example
        HOME=/root STRIPE_KEY=«abc» PGPASSWORD=«pw» PWD=/srv
        {"user":"ann","password":"«a\\"b»","n":1}
        {\\"secret\\":\\"«abc»\\",\\"n\\":1}
        Cookie: «a=1; b=2»
        Bearer «opaque»
        sent Basic «YW5uOnB3» twice
        got «eyJhbGciOiJub25lIn0.eyJzdWIiOiJ4In0.c2ln» back
        «ghp_A1b2C3d4E5f6G7h8I9j0K1»
        AUTH «ann pw»
        CREATE USER ann IDENTIFIED BY '«pw»'
        ALTER ROLE ann PASSWORD '«pw»' VALID UNTIL 'never'
        UPDATE users SET password = '«pw»' WHERE id = 7
        ALTER USER ann IDENTIFIED BY «pw»
        ALTER USER ann IDENTIFIED WITH caching_sha2_password BY '«a''b»'
        SELECT 1 FROM users WHERE name = 'ann' AND `password` = MD5('«pw»')
        UPDATE users SET api_key=E'«abc»' WHERE token IN ('«def»') OR secret LIKE '«g%»'
        SET PASSWORD FOR 'ann'@'%' = PASSWORD('«pw»')
        INSERT INTO users (name, `password`, n) VALUES ('a,(', '«p''w»', 1), (f(1, 2), MD5('«pw»'), 'x')
        insert into t(url, token) values ('https://a:«pw»@b/', '«abc»'); insert into u(pwd) values ('«pw»')
        INSERT INTO users (name, password) VALUES ('ann', ?)
        UPDATE users SET password = :password
        Server=db;Pwd=«a b&c»;Database=shop
        app:«pw»@db:5432/shop
        mysql -uroot -p«pw» shop
        redis-cli -h cache -a «pw» ping
        mkdir -p a && ls -a b && go test -parallel 2
        HELLO 3 AUTH «default pw»
        CONFIG SET requirepass «pw»
        curl -H 'X-Api-Key:«abc»' -H 'Authorization:«Bearer abc»'
        Token «0123456789abcdef0123»
        Token expired yesterday
        Digest «username="ann", response="0a1b"»
        [{"name":"DB_PASSWORD","value":"«pw»"},{"name":"REGION","value":"north"}]
        <user>ann</user><password>«pw»</password><s:Password Type="text">«pw»</s:Password><token/>a
        https://chat.example/«bot123456:AAHkqshTcvCH1vGWJxfSeofSAs0K5PALDsaw»/getMe
        https://files.example/d/«k3jx9qmzt7wbr2ncy5vlp8hs4gdf6aue»/0a1b2c3d4e5f60718293a4b5c6d7e8f9
        nginx:1.25@sha256:0a1b2c3d
        auth-token:8080/refresh
        -----BEGIN RSA PRIVATE KEY-----«MIIE»
        SELECT id FROM users WHERE password = ? AND token = $1
        http://auth:8080/token/refresh?key=blue&code=DE
        auth:8080
        session:1234:cart
        https://shop.example:8443/orders/550e8400-e29b-41d4-a716-446655440000/logo@2x.png
        git://ann@code.example/shop
        registry.example/shop:1.2@sha256:0a1b2c3d4e5f60718293a4b5c6d7e8f9
        /hipstershop.RecommendationService/ListRecommendationsForV2User
        Basic plan with a bearer bond
        sk-learn-model-server-one
        ann@example.com
        Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko)
        """;

  static List<String> texts() {
    return TEXTS.lines().toList();
  }

  @ParameterizedTest
  @MethodSource("texts")
  void onlyTheCredentialsInAValueAreHidden(String marked) {
    String hidden = marked.replaceAll("«[^»]*»", "[hidden]");

    assertThat(screened("note", marked.replaceAll("[«»]", ""))).isEqualTo(hidden);
    assertThat(screened("note", hidden)).as("when read again").isEqualTo(hidden);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http.request.header.authorization",
        "Proxy-Authorization",
        "set-cookie",
        "db.password",
        "env.STORE_SECRET_KEY",
        "env.PGPASSWORD",
        "env.STRIPE_KEY",
        "X-API-Key",
        "apiKey",
        "x-amz-security-token",
        "refreshToken",
        "JSESSIONID",
        "session_id",
        "client_secret",
        "http.request.header.x_api_key.0",
        "smtp_pass",
        "env.DBPASS",
        "env.GITHUB_PAT",
        "env.API_TOKEN_PROD",
        "env.stripe_key",
        "privateKeyPem",
        "connect.sid",
        "private_key"
      })
  void aValueIsHiddenByItsKey(String key) {
    assertThat(screened(key, "abc")).isEqualTo("[hidden]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "customer.id",
        "env.REGION",
        "env.PWD",
        "author",
        "passenger",
        "auth.method",
        "cache.key",
        "gen_ai.usage.input_tokens",
        "token_count",
        "messaging.kafka.message.key",
        "keyspace",
        "session.id",
        "secret.name",
        "env.PARTITION_KEY",
        "design",
        "bypass",
        "api_key_id",
        "cookie_consent",
        "method.signature"
      })
  void anOrdinaryTagStays(String key) {
    assertThat(screened(key, "abc")).isEqualTo("abc");
  }

  @Test
  void theUsersWishesComeFirstAndDroppedTagsTakeNoRoom() {
    TagScreen screen =
        new TagScreen(List.of(NamePattern.parse("page_*")), List.of(NamePattern.parse("env.*")));
    DetailsBuilder details = Details.builder(screen, UnaryOperator.identity());
    for (int i = 0; i < 300; i++) {
      details.tag("env." + i, "x");
    }

    details.tag("page_token", "7").addTags(Details.builder().tag("token", "8").build(), "local.");

    assertThat(details.build().tags()).isEqualTo(Map.of("page_token", "7", "token", "[hidden]"));
    assertThat(details.dropped()).isZero();
  }

  @Test
  void aStatusLosesItsCredentialsToo() {
    DetailsBuilder details =
        Details.builder(new TagScreen(List.of(), List.of()), UnaryOperator.identity());

    assertThat(details.status("no route to redis://:pw@cache").build().status())
        .isEqualTo("no route to redis://:[hidden]@cache");
  }

  @Test
  void anAddressThatIsAUrlKeepsOnlyItsHostAndPort() {
    String url = "postgres://app:pw@db:5432/shop?password=a:1";

    assertThat(Addresses.withoutPort(url)).isEqualTo("db");
    assertThat(Addresses.portOf(url)).isEqualTo(5432);
  }

  @Test
  void anyTextStaysValidAndWithinItsRange() {
    Random random = new Random(7);
    List<String> texts = texts();
    Hiding hiding = new Hiding();
    for (int round = 0; round < 50_000; round++) {
      StringBuilder text = new StringBuilder();
      for (int piece = random.nextInt(4); piece >= 0; piece--) {
        String whole = texts.get(random.nextInt(texts.size()));
        int from = random.nextInt(whole.length());
        text.append(whole, from, from + random.nextInt(whole.length() - from + 1));
      }
      byte[] bare = text.toString().getBytes(UTF_8);
      byte[] padded = ("\\" + text + "=@'").getBytes(UTF_8);

      byte[] hidden = hiding.hide(bare, 0, bare.length);

      assertThat(hiding.hide(padded, 1, 1 + bare.length)).as("%s", text).isEqualTo(hidden);
      assertThat(hidden == null || Utf8.isWellFormed(hidden)).as("%s", text).isTrue();
    }
  }

  private static String screened(String key, String value) {
    return Details.builder(new TagScreen(List.of(), List.of()), UnaryOperator.identity())
        .tag(key, value)
        .build()
        .tags()
        .get(key);
  }
}

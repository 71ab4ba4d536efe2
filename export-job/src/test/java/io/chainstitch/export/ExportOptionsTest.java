package io.chainstitch.export;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.export.delivery.Route;
import io.chainstitch.options.UsageException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.util.InstantiationUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ExportOptionsTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "http://ann:hunter2@host/?a=b | KIND=URL",
        "zipkn=http://ann:hunter2@host | zipkin",
        "zipkin | not like http://HOST:PORT",
        "zipkin=ann:hunter2@host:9411 | not like http://HOST:PORT",
        "zipkin=ftp://ann:hunter2@host | must start with http",
        "zipkin=http://ann:hunter2@host:99999 | host and port",
        "zipkin=http://ann:hunter2#x@host | %23",
        "zipkin=http://ann:hunter2/x@host | %2F",
        "zipkin=http://ann:hunter2%@host | %25",
        "zipkin=http://host#hunter2 | NAME=VALUE",
        "zipkin=http://host#batch=1&batch=2 | twice",
        "zipkin=http://host#batch=many | whole number",
        "zipkin=http://host#header.X=hunter2%0AEvil:1 | one line",
        "zipkin=http://host#ca=/no/such.pem | no such file",
        "zipkin=http://host#ca=/dev/null | PEM",
        "zipkin=http://host#keystore=/dev/null&keystore-password=hunter2 | PKCS 12",
        "zipkin=http://ann:${env:NO_SUCH_VARIABLE}@host | is not set",
        "clickhouse=http://host#retention=99999d | retention",
      })
  void saysWhatIsWrongAndRepeatsNoSecret(String export, String expected) {
    assertThatThrownBy(() -> routes(export))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(expected)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void theHelpNamesEveryKind() {
    assertThat(new CommandLine(new ExportOptions()).getUsageMessage()).contains(Kinds.names());
  }

  @Test
  void namesADestinationByItsUrlAndNotByItsPlaceOrPassword() {
    List<Route> routes = routes("zipkin=http://a:old@one", "zipkin=http://two#name=second");

    assertThat(routes.get(0).name())
        .isEqualTo(routes("otlp=http://x", "zipkin=http://a:new@one#batch=5").get(1).name())
        .isNotEqualTo(routes("zipkin=http://two").get(0).name());
    assertThat(routes.get(1).name()).isEqualTo("second");
    assertThatThrownBy(() -> routes("zipkin=http://one", "zipkin=http://one#batch=5"))
        .hasMessageContaining("#name=");
  }

  @Test
  void keepsSecretsGivenByReferenceOutOfTheJobGraph() throws Exception {
    String secret = "${file:" + Files.writeString(dir.resolve("secret"), "hunter2") + "}";
    Path url = Files.writeString(dir.resolve("url"), "http://host/hooks?token=hunter2");
    for (Route route :
        routes(
            "zipkin=http://ann:" + secret + "@host?key=" + secret + "#header.X=Bearer " + secret,
            "otlp=${file:" + url + "}")) {
      assertThat(new String(InstantiationUtil.serializeObject(route), ISO_8859_1))
          .doesNotContain("hunter2");
    }
  }

  private static List<Route> routes(String... exports) {
    String[] args = Stream.of(exports).map(export -> "--export=" + export).toArray(String[]::new);
    return CommandLine.populateCommand(new ExportOptions(), args).routes("test");
  }
}

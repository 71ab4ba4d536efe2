package io.chainstitch.export.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.export.testing.Front.Answer;
import io.chainstitch.options.UsageException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every destination does that stores records through HTTP, seen from a proxy before it. */
public abstract class HttpDestinationContract extends DestinationContract {
  private static final String PASSWORD = "pa/ss:w#rd";
  private static final String LOGIN =
      "Basic " + Base64.getEncoder().encodeToString(("ann:" + PASSWORD).getBytes(UTF_8));

  @TempDir protected Path dir;

  @Override
  protected String url(String server) {
    return "http://" + server;
  }

  @Test
  void usesTlsAndAPasswordFromAFile() throws Exception {
    Path password = Files.writeString(dir.resolve("password"), PASSWORD + "\r\n");
    try (Front front = Front.withTls(port(), dir.resolve("ca.pem"))) {
      front.rule =
          request -> LOGIN.equals(request.header("Authorization")) ? null : denial(request);
      String url =
          url("ann:${file:" + password + "}@" + front.address()).replace("http:", "https:");
      try (Exporting distrustful = exporting(url);
          Exporting export = exporting(with(url, "ca=" + dir.resolve("ca.pem")))) {
        assertThatThrownBy(distrustful.route()::check).hasMessageContainingAll("TLS", "ca=");
        export.route().check();
        export.send(feed(), records(names(2))).finish();
      }

      assertStored(names(2));
    }
  }

  @Test
  void reportsWrongCredentialsAtSubmissionWithoutShowingThem() throws Exception {
    try (Front front = new Front(port());
        Exporting export =
            exporting(with(url("ann:hunter2@" + front.address()), "header.X-Key=sesame"))) {
      front.rule = HttpDestinationContract::denial;

      assertThatThrownBy(export.route()::check)
          .isInstanceOf(UsageException.class)
          .hasMessageContainingAll("401", "credentials", "[hidden]")
          .hasMessageNotContainingAny("hunter2", "YW5uOmh1bnRlcjI", "sesame");
    }
  }

  @Test
  void waitsOutEveryErrorThatIsNotTheRecordsFault() throws Exception {
    int[] statuses = {401, 403, 404, 301, 500, 502, 503, 429};
    try (Front front = new Front(port());
        Exporting export = exporting(url(front.address()))) {
      front.rule =
          request -> {
            int attempt = export.pausesMs.size();
            return attempt < statuses.length
                ? new Answer(statuses[attempt], Map.of("Retry-After", "40"), new byte[0])
                : null;
          };
      export.send(feed(), records(names(2))).finish();

      assertStored(names(2));
      assertThat(export.deadLetters).isEmpty();
      assertThat(export.pausesMs).hasSize(statuses.length).containsOnly(40_000L);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 500})
  void blamesNoRecordWhenEveryRequestIsCalledBad(int status) throws Exception {
    try (Front front = new Front(port());
        Exporting export = exporting(url(front.address()))) {
      front.rule =
          request -> export.pausesMs.size() < 8 ? new Answer(status, "this port wants TLS") : null;
      export.send(feed(), records(names(2))).finish();

      assertStored(names(2));
      assertThat(export.deadLetters).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {403, 413, 500})
  void setsAsideTheOneRecordThatIsNeverTaken(int status) throws Exception {
    List<String> names = names(9);
    try (Front front = new Front(port());
        Exporting export = exporting(url(front.address()))) {
      front.rule = request -> request.holds(names.get(6)) ? new Answer(status, "too large") : null;
      export.send(feed(), records(names)).finish();

      assertStored(names.stream().filter(name -> !name.equals(names.get(6))).toList());
      assertThat(export.deadLetters).hasSize(1);
      assertThat(export.deadLetters.get(0).record().toString()).contains(names.get(6));
      assertThat(export.deadLetters.get(0).reason()).contains(kind(), "too large");
    }
  }

  @Test
  void shrinksABatchThatTimesOut() throws Exception {
    List<String> names = names(4);
    try (Front front = new Front(port());
        Exporting export = exporting(with(url(front.address()), "timeout=2s"))) {
      front.rule = request -> names.stream().allMatch(request::holds) ? Front.never() : null;
      export.send(feed(), records(names)).finish();

      assertStored(names);
    }
  }

  /** As careless servers do, it repeats what it was sent. */
  private static Answer denial(Front.Request request) {
    return new Answer(401, "not " + request.header("Authorization") + request.header("X-Key"));
  }
}

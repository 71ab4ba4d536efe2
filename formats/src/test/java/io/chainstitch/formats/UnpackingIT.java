package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.google.common.primitives.Bytes;
import com.google.common.primitives.Ints;
import io.chainstitch.oracle.Programs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files are made by the usual programs. */
class UnpackingIT {
  private static final String FIRST = "id,src_ip,dst_ip,start_at_ms,latency_msec\na,x,y,1,1\n";
  private static final String SECOND = "b,x,y,1,1\n";

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd", "xz", "bzip2", "lz4"})
  void readsFilesThatWereJoinedAndRefusesOneThatWasCut(String program) throws IOException {
    byte[] joined = Bytes.concat(packed(FIRST, program, "-c"), packed(SECOND, program, "-c"));

    assertThat(Reading.of(Reading.trickle(joined), null).ids()).containsExactly("a", "b");
    assertThatIOException()
        .isThrownBy(() -> Reading.of(Arrays.copyOf(joined, joined.length - 6)))
        .withMessageMatching("the " + program + ".* is damaged or cut short");
  }

  @Test
  void whatCameBeforeACutIsGiven() throws IOException {
    String text = new Random(1).ints(2_000).boxed().toList().toString();
    byte[] gzip = packed(text, "gzip", "-c");
    InputStream in = Unpacking.unpack(new ByteArrayInputStream(gzip, 0, gzip.length - 4));
    ByteArrayOutputStream given = new ByteArrayOutputStream();

    assertThatIOException().isThrownBy(() -> in.transferTo(given)).isInstanceOf(EOFException.class);
    assertThat(given.toString(UTF_8)).isEqualTo(text);
  }

  @Test
  void readsTheCollectorsFramesEachAfterItsLength() throws IOException {
    byte[] one = packed(FIRST, "zstd", "-c");
    byte[] two = packed(SECOND, "zstd", "-c");
    byte[] file =
        Bytes.concat(Ints.toByteArray(one.length), one, Ints.toByteArray(two.length), two);

    assertThat(Reading.of(Reading.trickle(file), null).ids()).containsExactly("a", "b");
    assertThatIOException()
        .isThrownBy(() -> Reading.of(Arrays.copyOf(file, one.length + 6)))
        .withMessageContaining("cut short");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-cf-", "-czf-"})
  void anArchiveIsRefusedByName(String flags) throws IOException {
    byte[] archive = packed(FIRST, "tar", flags);

    assertThatIOException()
        .isThrownBy(() -> Reading.of(archive))
        .withMessageContaining("tar archive");
  }

  private byte[] packed(String content, String program, String flags) throws IOException {
    Files.writeString(dir.resolve("calls.csv"), content);
    Process process =
        new ProcessBuilder(Programs.find(program).toString(), flags, "calls.csv")
            .directory(dir.toFile())
            .start();
    try (InputStream out = process.getInputStream()) {
      return out.readAllBytes();
    }
  }
}

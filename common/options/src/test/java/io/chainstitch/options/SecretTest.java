package io.chainstitch.options;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAFileAsEditorsSaveIt(String encoding) throws Exception {
    Path file = Files.writeString(dir.resolve("s"), "\uFEFF$1 é\\\r\n", Charset.forName(encoding));

    assertThat(Secret.of("Bearer ${file:" + file + "}!").reveal()).isEqualTo("Bearer $1 é\\!");
  }

  @Test
  void readsTheEnvironmentAndLeavesOtherTextAlone() {
    assertThat(Secret.of("${a}${env:PATH}$").reveal())
        .isEqualTo("${a}" + System.getenv("PATH") + "$");
  }

  @Test
  void neitherStoresNorShowsWhatItHasRead() throws Exception {
    Path file = Files.writeString(dir.resolve("s"), "hunter2");
    Secret secret = Secret.of("${file:" + file + "}");
    assertThat(secret.reveal()).isEqualTo("hunter2");

    assertThat(new String(SerializationUtils.serialize(secret), ISO_8859_1))
        .doesNotContain("hunter2");
    assertThat(Secret.of("hunter2").toString()).doesNotContain("hunter2");
    Files.writeString(file, "rotated");
    assertThat(secret.reveal()).isEqualTo("rotated");
  }

  @Test
  void saysWhichSecretIsMissingAndWhy() throws Exception {
    refuses("${env:CHAINSTITCH_UNSET}", "not set");
    refuses("${file:" + dir.resolve("absent") + "}", "no such file");
    refuses("${file:" + Files.writeString(dir.resolve("empty"), "\n") + "}", "empty");
    refuses("${file:" + Files.write(dir.resolve("big"), new byte[70_000]) + "}", "64 kB");
    refuses("${file:" + Files.writeString(dir.resolve("latin"), "é", ISO_8859_1) + "}", "UTF-8");
  }

  private static void refuses(String reference, String cause) {
    assertThatThrownBy(Secret.of(reference)::reveal)
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(reference, cause);
  }
}

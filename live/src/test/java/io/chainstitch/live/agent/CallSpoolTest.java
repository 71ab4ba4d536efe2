package io.chainstitch.live.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CallSpoolTest {
  private static final int MAX_BYTES = 4_000;

  @TempDir private Path temporary;
  private SpoolDirectory directory;

  @BeforeEach
  void open() throws IOException {
    directory = new SpoolDirectory(temporary.resolve("spool"));
  }

  @AfterEach
  void close() throws IOException {
    directory.close();
  }

  @Test
  void itIsAQueueWithinItsSizeThroughRestarts() throws IOException {
    Random random = new Random(1);
    Deque<String> waiting = new ArrayDeque<>();
    CallSpool spool = new CallSpool(directory, MAX_BYTES);
    int refused = 0;
    for (int step = 0; step < 4_000; step++) {
      int dice = random.nextInt(100);
      if (dice < (step / 500 % 2 == 0 ? 92 : 50)) {
        String call = step + "x".repeat(random.nextInt(60));
        if (spool.add(call.getBytes(UTF_8), step)) {
          waiting.add(call);
        } else {
          refused++;
          assertThat(spool.waitingBytes()).isGreaterThan(MAX_BYTES / 2);
        }
      } else if (dice < 98) {
        List<CallSpool.Entry> oldest = spool.oldest(1 + random.nextInt(300));
        assertThat(oldest.isEmpty()).isEqualTo(waiting.isEmpty());
        for (CallSpool.Entry entry : oldest.subList(0, random.nextInt(oldest.size() + 1))) {
          assertThat(new String(entry.call(), UTF_8)).isEqualTo(waiting.remove());
          spool.removeBefore(entry.end());
        }
      } else {
        spool.close();
        spool = new CallSpool(directory, MAX_BYTES);
      }
      assertThat(files().stream().mapToLong(it -> it.toFile().length()).sum())
          .isLessThanOrEqualTo(MAX_BYTES);
    }

    assertThat(refused).isPositive();
    assertThat(drain(spool)).containsExactlyElementsOf(waiting);
    assertThat(spool.damagedBytes()).isZero();
  }

  @Test
  void aFileThatIsCutOrChangedAnywhereCostsOnlyItsOwnRest() throws IOException {
    for (int at = 0; at < 2 * 38; at++) {
      try (CallSpool spool = new CallSpool(directory, MAX_BYTES)) {
        spool.add("one".getBytes(UTF_8), 1);
        spool.add("two".getBytes(UTF_8), 2);
      }
      Path file = files().get(files().size() - 1);
      byte[] bytes = Files.readAllBytes(file);
      bytes[at / 2] ^= 0x41;
      Files.write(file, at % 2 == 0 ? Arrays.copyOf(bytes, at / 2) : bytes);

      try (CallSpool spool = new CallSpool(directory, MAX_BYTES)) {
        spool.add("new".getBytes(UTF_8), 3);

        assertThat(drain(spool)).isEqualTo(at / 2 < 19 ? List.of("new") : List.of("one", "new"));
        assertThat(spool.waitingBytes()).isZero();
      }
    }
  }

  /** This is the fixture of version 1: never change it. */
  @Test
  void aSpoolOfTheFirstVersionIsRead() throws IOException {
    Files.write(
        directory.path().resolve("0000000000000000100.calls-1"),
        HexFormat.of()
            .parseHex(
                "0000000300000000000000016f6e659ddce99100000003000000000000000274776fe4cf4ae8"));
    Files.writeString(directory.path().resolve("delivered"), "119");

    try (CallSpool spool = new CallSpool(directory, MAX_BYTES)) {
      assertThat(spool.oldest(100).get(0).spooledMs()).isEqualTo(2);
      assertThat(drain(spool)).containsExactly("two");
    }
  }

  @Test
  void aSpoolOfALaterVersionIsRefused() throws IOException {
    Files.createFile(directory.path().resolve("0.calls-2"));

    assertThatThrownBy(() -> new CallSpool(directory, MAX_BYTES))
        .hasMessageContaining("later release");
  }

  @Test
  void theKeyIsKeptAndAllIsForItsOwnerOnly() throws IOException {
    int clue = directory.clueKey().clueOf(7) << 16 | directory.clueKey().clueOf(8);
    try (CallSpool spool = new CallSpool(directory, MAX_BYTES)) {
      spool.add(new byte[1], 1);
    }
    directory.close();
    open();

    assertThat(directory.clueKey().clueOf(7) << 16 | directory.clueKey().clueOf(8)).isEqualTo(clue);
    try (Stream<Path> all = Files.walk(directory.path())) {
      for (Path path : all.toList()) {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
            .endsWith("------");
      }
    }
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> all = Files.list(directory.path())) {
      return all.filter(it -> it.toString().contains(".calls")).sorted().toList();
    }
  }

  private static List<String> drain(CallSpool spool) throws IOException {
    List<String> calls = new ArrayList<>();
    for (var some = spool.oldest(100); !some.isEmpty(); some = spool.oldest(100)) {
      some.forEach(entry -> calls.add(new String(entry.call(), UTF_8)));
      spool.removeBefore(some.get(some.size() - 1).end());
    }
    return calls;
  }
}

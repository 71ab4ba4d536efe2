package io.chainstitch.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.bytes.ByteReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.flink.contrib.streaming.state.RocksDBStateBackend;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.filesystem.FsStateBackend;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The store against a map of lists, on each of the real backends. */
class SliceStoreTest {
  private static final int KEY_GROUPS = 6;
  private static final Shards SHARDS = new Shards(KEY_GROUPS);

  private final Map<List<Integer>, List<String>> model = new HashMap<>();
  private Subtasks<Parcel> subtasks;

  @TempDir Path directory;

  @AfterEach
  void close() throws Exception {
    subtasks.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keepsEveryEntryInOrderThroughCheckpointsAndRescaling(boolean rocksDb) throws Exception {
    Random random = new Random(7);
    start(rocksDb, 2);
    for (int step = 0; step < 20_000; step++) {
      int group = random.nextInt(KEY_GROUPS);
      int slice = random.nextInt(8) - 2;
      int choice = random.nextInt(2_000);
      if (choice < 1_800) {
        add(group, slice, step + "x".repeat(random.nextInt(choice < 10 ? 70_000 : 40)));
      } else if (choice < 1_930) {
        assertThat(texts(store(group).read(slice * 1_000L))).isEqualTo(entries(group, slice));
      } else if (choice < 1_980) {
        take(group, slice);
      } else if (choice < 1_999) {
        subtasks.checkpoint();
      } else {
        subtasks.restart(1 + random.nextInt(3));
      }
      if (choice >= 1_930) {
        assertTotals();
      }
    }
    assertEmptiesOut();
  }

  @Test
  void movesEntriesOffTheHeapWhenItsShareIsUsedUp() throws Exception {
    start(false, 1);
    for (int i = 0; i < 7_200; i++) {
      add(i % KEY_GROUPS, i % 5, i + "x".repeat(10_000));
    }

    assertThat(subtasks.all.get(0).numKeyedStateEntries()).as("with no checkpoint").isPositive();
    assertTotals();
    assertEmptiesOut();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void givesEachEntryOnceWhetherItWasSpilledSavedOrNeither(boolean rocksDb) throws Exception {
    start(rocksDb, 1);
    for (int round = 0; round < 2; round++) {
      add(0, 1, "saved, then spilled");
      subtasks.checkpoint();
      assertThat(texts(store(0).read(1_000))).isEqualTo(entries(0, 1));
      add(1, 1, "x".repeat(33 << 20));
      take(1, 1);
      add(0, 1, "saved");
      subtasks.checkpoint();
      add(0, 1, "neither");
      assertThat(texts(store(0).read(1_000))).isEqualTo(entries(0, 1));
    }

    assertTotals();
    subtasks.restart(2);
    assertTotals();
    assertEmptiesOut();
  }

  @Test
  void storesNothingOfWhatIsTakenBeforeACheckpoint() throws Exception {
    start(false, 1);
    add(0, 1, "brief");
    take(0, 1);
    subtasks.checkpoint();

    assertThat(subtasks.all.get(0).numKeyedStateEntries()).isZero();
  }

  private void assertEmptiesOut() throws Exception {
    for (List<Integer> place : List.copyOf(model.keySet())) {
      take(place.get(0), place.get(1));
    }
    subtasks.restart(1);
    assertTotals();
    assertThat(holders().get(0).getKeyedStateBackend().getKeysAndNamespaces("entries")).isEmpty();
    assertThat(holders().get(0).getKeyedStateBackend().getKeysAndNamespaces("entries-totals"))
        .isEmpty();
  }

  private void add(int group, int slice, String text) throws Exception {
    boolean first = store(group).add(slice * 1_000L, out -> out.writeString(text));
    // A slice's timer is set only when this is true.
    assertThat(first || !entries(group, slice).isEmpty()).isTrue();
    entries(group, slice).add(text);
  }

  private void take(int group, int slice) throws Exception {
    assertThat(texts(store(group).take(slice * 1_000L))).isEqualTo(entries(group, slice));
    entries(group, slice).clear();
  }

  private void assertTotals() {
    List<String> all = model.values().stream().flatMap(List::stream).toList();
    assertThat(holders().stream().mapToLong(holder -> holder.store.entries()).sum())
        .isEqualTo(all.size());
    assertThat(holders().stream().mapToLong(holder -> holder.store.bytes()).sum())
        .isEqualTo(all.stream().mapToLong(SliceStoreTest::storedSize).sum());
  }

  private static long storedSize(String text) {
    return text.length() + (text.length() < 1 << 7 ? 1 : text.length() < 1 << 14 ? 2 : 3);
  }

  private List<String> entries(int group, int slice) {
    return model.computeIfAbsent(List.of(group, slice), unused -> new ArrayList<>());
  }

  private SliceStore store(int group) {
    Holder holder = (Holder) subtasks.ownerOf(SHARDS.keyOfGroup(group)).getOperator();
    holder.setCurrentKey(SHARDS.keyOfGroup(group));
    return holder.store;
  }

  private static List<String> texts(List<ByteReader> runs) {
    List<String> texts = new ArrayList<>();
    for (ByteReader run : runs) {
      while (run.hasMore()) {
        texts.add(run.readString());
      }
    }
    return texts;
  }

  private List<Holder> holders() {
    return subtasks.all.stream().map(subtask -> (Holder) subtask.getOperator()).toList();
  }

  private void start(boolean rocksDb, int parallelism) throws Exception {
    StateBackend files = new FsStateBackend(directory.toUri());
    subtasks =
        new Subtasks<>(
                new Holder(),
                Parcel.TYPE,
                rocksDb ? new RocksDBStateBackend(files) : files,
                KEY_GROUPS)
            .start(parallelism, null, 0);
  }

  /** Gives a store its backend and its checkpoints, and does nothing with it. */
  private static final class Holder extends SliceOperator<Parcel> {
    private static final long serialVersionUID = 1L;

    transient SliceStore store;

    @Override
    public void open() throws Exception {
      super.open();
      store = openStore("entries");
    }

    @Override
    public void processElement(StreamRecord<Parcel> parcel) {}

    @Override
    protected void seal(long sliceMs, long limitMs) {}
  }
}

package io.chainstitch.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Ints;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Statistics;
import org.rocksdb.TickerType;

/** A real RocksDB, in which each flush brings one slice of every shard. */
class ShortLivedStateTest {
  private static final int SHARDS = 4;
  private static final int CHUNK_BYTES = 8_000;
  private static final long SLICE_BYTES = SHARDS * CHUNK_BYTES;

  private final List<AutoCloseable> toClose = new ArrayList<>();
  private Statistics statistics;
  private RocksDB db;

  @TempDir Path directory;

  @BeforeEach
  void open() throws RocksDBException {
    RocksDB.loadLibrary();
    open(new ShortLivedState().createColumnOptions(closing(new ColumnFamilyOptions()), toClose));
  }

  private void open(ColumnFamilyOptions columns) throws RocksDBException {
    statistics = closing(new Statistics());
    Options options = closing(new Options(closing(new DBOptions()), columns));
    db = RocksDB.open(options.setCreateIfMissing(true).setStatistics(statistics), "" + directory);
  }

  @AfterEach
  void close() throws Exception {
    db.close();
    for (AutoCloseable part : toClose) {
      part.close();
    }
  }

  @Test
  void rewritesALargeStateLessThanItIsWritten() throws Exception {
    int held = 40;
    int slices = 170;
    for (int slice = 0; slice < slices; slice++) {
      flush(slice, CHUNK_BYTES, slice - held, slice - held + 1);
    }

    assertThat(statistics.getTickerCount(TickerType.COMPACT_WRITE_BYTES))
        .isBetween(held * SLICE_BYTES, slices * SLICE_BYTES);
    assertThat(fileBytes()).isLessThan(3 * held * SLICE_BYTES);
    assertThat(db.get(key(1, slices - held))).hasSize(CHUNK_BYTES);
    assertThat(db.get(key(1, slices - held - 1))).isNull();
  }

  @Test
  void givesUpTheRoomOfAStateThatHasShrunk() throws Exception {
    for (int slice = 0; slice < 16; slice++) {
      flush(slice, 50 * CHUNK_BYTES, 0, 0);
    }
    for (int slice = 16; slice < 16 + 64; slice++) {
      flush(slice, 10, slice == 16 ? 0 : slice - 1, slice);
    }

    assertThat(fileBytes()).isLessThan(SLICE_BYTES);
  }

  @Test
  void goesOnFromTheLevelsInAnEarlierReleasesCheckpoint() throws Exception {
    db.close();
    open(closing(new ColumnFamilyOptions()).setCompressionType(CompressionType.NO_COMPRESSION));
    for (int slice = 0; slice < 10; slice++) {
      flush(slice, CHUNK_BYTES, 0, 0);
    }
    assertThat(db.getProperty("rocksdb.num-files-at-level1")).isNotEqualTo("0");
    db.close();
    open();
    for (int slice = 10; slice < 30; slice++) {
      flush(slice, CHUNK_BYTES, 0, 1);
    }

    assertThat(db.getProperty("rocksdb.num-files-at-level1")).isEqualTo("0");
    assertThat(db.get(key(1, 0))).isNull();
    for (int slice = 1; slice < 30; slice++) {
      assertThat(db.get(key(1, slice))).hasSize(CHUNK_BYTES);
    }
  }

  private void flush(int slice, int chunkBytes, int removeFrom, int removeTo) throws Exception {
    for (int shard = 0; shard < SHARDS; shard++) {
      db.put(key(shard, slice), new byte[chunkBytes]);
      for (int old = Math.max(0, removeFrom); old < removeTo; old++) {
        db.delete(key(shard, old));
      }
    }
    db.flush(closing(new FlushOptions()).setWaitForFlush(true));
    // This waits for the compactions that have been scheduled.
    db.pauseBackgroundWork();
    db.continueBackgroundWork();
  }

  private long fileBytes() throws RocksDBException {
    return db.getLongProperty("rocksdb.live-sst-files-size");
  }

  private static byte[] key(int shard, int slice) {
    return Ints.toByteArray(shard << 16 | slice);
  }

  private <T extends AutoCloseable> T closing(T part) {
    toClose.add(part);
    return part;
  }
}

package io.chainstitch.flink;

import java.util.Collection;
import org.apache.flink.contrib.streaming.state.DefaultConfigurableOptionsFactory;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ChecksumType;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.TableFormatConfig;

/**
 * RocksDB's settings for state that lives about a minute. The cluster's {@code
 * state.backend.rocksdb} settings still apply.
 */
final class ShortLivedState extends DefaultConfigurableOptionsFactory {
  private static final long serialVersionUID = 1L;
  private static final long ARENA_BLOCK_BYTES = 512 << 10;
  private static final int FLUSHES_PER_COMPACTION = 16;
  private static final long FIRST_LEVEL_BYTES = 2L << 30;
  private static final int FILTER_BITS_PER_KEY = 10;

  @Override
  public ColumnFamilyOptions createColumnOptions(
      ColumnFamilyOptions options, Collection<AutoCloseable> toClose) {
    // Compressing it at each flush and compaction would take a fifth of the job's CPU time.
    options.setCompressionType(CompressionType.NO_COMPRESSION);
    // Each state's first block counts against the slot's memory at once. At the default of 8 MB,
    // six states use up a small slot's share while empty, and every write forces a flush.
    options.setArenaBlockSize(ARENA_BLOCK_BYTES);
    // Every flush has keys of all shards, so a compaction rewrites all that is alive, and the next
    // checkpoint copies it. It waits until more has died, and moves nothing to a further level.
    options.setLevel0FileNumCompactionTrigger(FLUSHES_PER_COMPACTION);
    options.setLevel0SlowdownWritesTrigger(3 * FLUSHES_PER_COMPACTION);
    options.setLevel0StopWritesTrigger(4 * FLUSHES_PER_COMPACTION);
    options.setMaxBytesForLevelBase(FIRST_LEVEL_BYTES);
    TableFormatConfig preset = options.tableFormatConfig();
    BlockBasedTableConfig table =
        preset instanceof BlockBasedTableConfig
            ? (BlockBasedTableConfig) preset
            : new BlockBasedTableConfig();
    // Flink's build of RocksDB computes the default, CRC32C, without the processor's help.
    table.setChecksumType(ChecksumType.kxxHash);
    // Without it, a read loads a block from each of those flushes.
    BloomFilter filter = new BloomFilter(FILTER_BITS_PER_KEY, false);
    toClose.add(filter);
    options.setTableFormatConfig(table.setFilter(filter));
    return super.createColumnOptions(options, toClose);
  }
}

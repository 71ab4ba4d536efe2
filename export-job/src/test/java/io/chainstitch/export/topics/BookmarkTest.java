package io.chainstitch.export.topics;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.progress.PartitionId;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BookmarkTest {
  /** As checkpoints hold it. Never change these. */
  private static final String VERSION_1 = "020709" + "01" + "03702e72" + "04" + "ac02";

  private static final String VERSION_2 =
      "020709" + "03" + "000000" + "01" + "03702e72" + "04" + "ac02ac020000" + "0000" + "05";

  @Test
  void readsVersion1() {
    Bookmark bookmark =
        new Bookmark.Format().read(new ByteReader(HexFormat.of().parseHex(VERSION_1)), 1);

    assertThat(bookmark.state()).containsExactly(7, 9);
    assertThat(bookmark.places().offsets()).isEqualTo(Map.of(new PartitionId("p.r", 4), 300L));
  }

  @Test
  void readsVersion2() {
    Bookmark bookmark =
        new Bookmark.Format().read(new ByteReader(HexFormat.of().parseHex(VERSION_2)), 2);

    assertThat(bookmark.state()).containsExactly(7, 9);
    assertThat(bookmark.places().offsets()).isEqualTo(Map.of(new PartitionId("p.r", 4), 300L));
    assertThat(bookmark.places().takenAtMs()).isEqualTo(5);
  }
}

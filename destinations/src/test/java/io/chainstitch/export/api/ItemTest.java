package io.chainstitch.export.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.chainstitch.call.TagCursor;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.Wire.LinkedCall;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ItemTest {
  private static final LinkedCall CALL =
      LinkedCall.newBuilder()
          .setId("x")
          .setStatus("200")
          .putTags("region", "east")
          .putTags("", "")
          .putTags("clé", "é".repeat(70))
          .setProtocol("http")
          .build();

  @Test
  void aCallInJsonHasItsTagsToo() throws IOException {
    assertIs(CALL, Item.read(Feed.CALLS, ProtoJson.toJson(CALL), 1));
  }

  @Test
  void bytesAreReadOrRefusedAsProtobufsOwnParserDoes() throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] bytes =
          (round % 4 == 0 ? CALL.toByteString().concat(CALL.toByteString()) : CALL.toByteString())
              .toByteArray();
      for (int left = random.nextInt(3); left > 0; left--) {
        bytes[1 + random.nextInt(60)] = (byte) random.nextInt(random.nextBoolean() ? 20 : 256);
      }
      LinkedCall expected;
      try {
        expected = LinkedCall.parseFrom(bytes);
      } catch (IOException e) {
        assertThatIOException().isThrownBy(() -> Item.read(Feed.CALLS, bytes, 1));
        refused++;
        continue;
      }
      assertIs(expected, Item.read(Feed.CALLS, bytes, 1));
    }
    assertThat(refused).isBetween(1_000, 19_000);
  }

  private static void assertIs(LinkedCall expected, Item item) {
    Map<String, String> tags = new HashMap<>();
    for (TagCursor tag = item.tags(); tag.next(); ) {
      tags.put(
          new String(tag.array(), tag.keyFrom(), tag.keyTo() - tag.keyFrom(), UTF_8),
          new String(tag.array(), tag.valueFrom(), tag.valueTo() - tag.valueFrom(), UTF_8));
    }
    assertThat(tags).isEqualTo(expected.getTagsMap());
    assertThat(item.message()).isEqualTo(expected);
  }
}

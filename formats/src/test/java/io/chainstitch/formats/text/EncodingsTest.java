package io.chainstitch.formats.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.formats.Reading;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingsTest {
  private static final String HEADER = "id,src_ip,dst_ip,start_at_ms,latency_msec,note\n";
  private static final String CHINESE = "订单服务,x,y,1,1,\n";

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aMarkTellsTheEncodingOfAFileOrAPipe(String charset) throws IOException {
    byte[] bytes = (Text.BYTE_ORDER_MARK + HEADER + CHINESE).getBytes(charset);

    assertThat(Reading.of(bytes).ids()).containsExactly("订单服务");
    assertThat(Reading.of(Reading.trickle(bytes), ISO_8859_1).ids()).containsExactly("订单服务");
  }

  @ParameterizedTest
  @CsvSource({"GBK,订单服务", "EUC-KR,주문", "windows-1251,оплата", "ISO-8859-1,Zürich"})
  void anyOtherEncodingMustBeNamed(String charset, String word) throws IOException {
    String table = HEADER.replace("note", "operation") + "a,x,y,1,1,\nb,x,y,1,1," + word + "\n";
    String json =
        "{'id':'a',%1$s}\n\n{'id':'b',%1$s,'operation':'%2$s'}"
            .formatted("'src_ip':'x','dst_ip':'y','start_at_ms':1,'end_at_ms':2", word)
            .replace('\'', '"');
    for (String file : List.of(table, json)) {
      Reading unnamed = Reading.of(file.getBytes(charset));
      Reading named = Reading.of(Reading.trickle(file.getBytes(charset)), Charset.forName(charset));

      assertThat(unnamed.ids()).containsExactly("a");
      assertThat(unnamed.rejects()).singleElement().asString().matches("3: .*--encoding.*");
      assertThat(named.calls().get(1).details().operation()).isEqualTo(word);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE"})
  void soMustUtf16WithoutAMark(String charset) throws IOException {
    byte[] bytes = (HEADER + CHINESE).getBytes(charset);

    assertThatThrownBy(() -> Reading.of(bytes)).hasMessageContaining("--encoding");
    assertThat(Reading.of(Reading.trickle(bytes), Charset.forName(charset)).ids())
        .containsExactly("订单服务");
  }

  @Test
  void aCharacterOfTwoCharsIsNotTakenForDamage() throws IOException {
    assertThat(Reading.of(HEADER + "🐀,x,y,1,1,\n").ids()).containsExactly("🐀");
  }

  @Test
  void readsEveryMemberOfAGzipFromAPipe() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String member : new String[] {HEADER + "a,x,y,1,1,\n", "b,x,y,1,1,\n"}) {
      try (OutputStream gzip = new GZIPOutputStream(bytes)) {
        gzip.write(member.getBytes(UTF_8));
      }
    }

    assertThat(Reading.of(Reading.trickle(bytes.toByteArray()), null).ids())
        .containsExactly("a", "b");
  }

  @Test
  void aWorkbookIsRefusedWithWhatToDo() {
    assertThatThrownBy(() -> Reading.of("PK\3\4 and so on")).hasMessageContaining("as CSV");
  }
}

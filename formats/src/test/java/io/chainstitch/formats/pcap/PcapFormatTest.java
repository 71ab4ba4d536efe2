package io.chainstitch.formats.pcap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.google.common.primitives.Bytes;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;

/** What calls take from the wire. The reading of packets is tested in its own module. */
class PcapFormatTest extends FormatSuite {
  @Override
  protected Format format() {
    return Formats.named("pcap");
  }

  @Override
  protected byte[] good() throws IOException {
    return capture("http2");
  }

  @Override
  protected int goodCalls() {
    return 9;
  }

  @Override
  protected byte[] goodAndOneBad() throws IOException {
    return Bytes.concat(good(), Arrays.copyOfRange(good(), 24, 54));
  }

  @Override
  protected int rounds() {
    return 200;
  }

  @Test
  void aCallHasItsOperationWithoutValuesAndItsEvidence() throws IOException {
    List<Call> calls = Reading.of(format(), good()).calls();
    Details first = calls.get(0).details();

    assertThat(calls.stream().map(Rows::outcome))
        .startsWith("GET /items/{id} 200", "GET /broken 503 failed", "GET /slow 200")
        .contains("shop.Cart/Fail 14 failed");
    assertThat(calls.get(0))
        .extracting(Call::id, Call::srcIp, Call::dstIp)
        .containsExactly("1798030142745693-43943-3", "127.0.41.1", "127.0.41.2");
    assertThat(first.protocol()).isEqualTo("http2");
    assertThat(first.dstPort()).isEqualTo(45_051);
    assertThat(first.traceId()).isEqualTo("r-2");
    assertThat(first.traceIdIsRequestId()).isTrue();
    assertThat(first.clues()).isNotEmpty();
    assertThat(calls)
        .extracting(call -> call.details().connection())
        .containsOnly(first.connection());
    assertThat(calls).extracting(call -> call.details().wireId()).doesNotHaveDuplicates();
  }

  @Test
  void aCallInTlsHasNoOutcome() throws IOException {
    assertThat(Reading.of(format(), capture("tls")).calls())
        .extracting(call -> call.details().protocol() + ":" + call.details().status())
        .containsExactly("tls:");
  }

  @Test
  void saysWhatItCannotRead() {
    assertThatIOException()
        .isThrownBy(() -> Reading.of(format(), "id,src_ip"))
        .withMessageContaining("not a pcap");
    assertThatIOException()
        .isThrownBy(() -> Reading.of(good()))
        .withMessageContaining("--input-format pcap");
  }

  private static byte[] capture(String name) throws IOException {
    try (InputStream in =
        new GZIPInputStream(PcapFormatTest.class.getResourceAsStream(name + ".pcap.gz"))) {
      return in.readAllBytes();
    }
  }
}

package io.chainstitch.formats.json;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.text.Text;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonRecordsTest {
  private static final String CALL =
      "{'id':'a','src_ip':'x','dst_ip':'y','start_at_ms':1000,'latency_msec':500}";
  private static final String PRETTY =
      """
      {
        'tags': [
          {'id': '}\\''}
        ],
        'id': 'a', '_id': {'oid': 1}, 'srcIp': 'x', 'DST_IP': 'y',
        'start_at_ms': '1970-01-01T00:00:01Z', 'latency_msec': null, 'end_at_ms': 1500.0
      }
      """;

  @ParameterizedTest
  @ValueSource(
      strings = {
        CALL + "\n\n" + CALL + "\r\n",
        CALL + CALL,
        "[" + CALL + "," + CALL + "]",
        "\n [\n" + PRETTY + ",\n" + PRETTY + "]\n",
        PRETTY + PRETTY,
        "[[" + CALL + "],[" + CALL + "]]",
        "{'schema':{'fields':[{'field':'src_ip'}]},'payload':"
            + CALL
            + "}\n{'payload':"
            + CALL
            + "}",
        "{'data':[\n" + CALL + ",\n" + CALL + "\n],'errors':[{'code':1}]}",
        "{\n'page': {\n'rows': [\n" + PRETTY + ",\n" + PRETTY + "]\n},\n'next': null\n}",
        "{'data':[" + CALL + "]}\n{'data':[]}\n{'data':[" + CALL + "]}\n",
        "{ 'calls': [" + CALL + "," + CALL + "]}"
      })
  void readsCallsHoweverTheyAreLaidOut(String file) throws IOException {
    Reading reading = read(file);

    Call call = Call.of("a", "x", "y", 1000, 500);
    assertThat(reading.rejects()).isEmpty();
    assertThat(reading.calls()).containsExactly(call, call);
  }

  @Test
  void aLineCutAnywhereCostsThatLineAlone() throws IOException {
    String nested = "{'tags':[{'a':[1,2]}]," + CALL.substring(1);
    for (int length = 1; length < nested.length(); length++) {
      Reading reading = read(CALL + "\n" + nested.substring(0, length) + "\n" + CALL + "\n");

      assertThat(reading.calls()).as("cut at %d", length).hasSize(2);
      assertThat(reading.rejects()).singleElement().asString().startsWith("2: unparsable");
    }
  }

  @Test
  void aBadElementCostsThatElementAlone() throws IOException {
    Reading reading = read("[" + CALL + ",null,\n{'id' 7},\n{'id':[]}," + CALL + "]");

    assertThat(reading.calls()).hasSize(2);
    assertThat(reading.rejects())
        .extracting(reject -> reject.charAt(0))
        .containsExactly('1', '2', '3');
  }

  @Test
  void textAboveTheFirstObjectIsRejected() throws IOException {
    Reading reading = read("starting up\n" + CALL);

    assertThat(reading.calls()).hasSize(1);
    assertThat(reading.rejects()).containsExactly("1: unparsable: not a JSON object");
  }

  @Test
  void anArrayThatWasCutBetweenElementsIsReported() throws IOException {
    assertThat(read("[" + CALL + ",").rejects()).singleElement().asString().contains("cut short");
  }

  @Test
  void onlyAnObjectIsLimitedInLengthAndNotTheArray() throws IOException {
    String huge = "{'note':'" + "n".repeat(Text.MAX_ROW_CHARS) + "'},";
    Reading reading = read("[" + huge + (CALL + ",").repeat(20_000) + CALL + "]");

    assertThat(reading.calls()).hasSize(20_001);
    assertThat(reading.rejects()).singleElement().asString().contains(Text.TOO_LONG);
  }

  @Test
  void theObjectAroundAnArrayIsNotLimitedEitherAndKeepsTheNumbersOfLines() throws IOException {
    for (String between : List.of(",", ",\n", ",\n  ")) {
      Reading reading = read("{\n'n':1,'rows':[" + (CALL + between).repeat(40_000) + "{}]}");

      assertThat(reading.calls()).hasSize(40_000);
      assertThat(reading.rejects())
          .singleElement()
          .asString()
          .startsWith(between.equals(",") ? "2: " : "40002: ");
    }
  }

  private static Reading read(String file) throws IOException {
    return Reading.of(file.replace('\'', '"'));
  }
}

package io.chainstitch.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.proto.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ResultFormatTest {
  private static final List<LinkedCall> RESULTS =
      DirectLinker.linkAll(
          Rule.DEFAULT,
          List.of(
              Call.of("=1+1", "x", "@y", 0, 20_001),
              Call.of("a b;-2", "@y", "z", 10, 5),
              Call.of("\033[2J\n订单", "@y", "z", 20, 5)));

  @Test
  void jsonLinesAreWhatAJobWouldWrite() throws IOException {
    StringBuilder expected = new StringBuilder();
    for (LinkedCall result : RESULTS) {
      byte[] json = ProtoJson.toJson(Wire.LinkedCall.parseFrom(result.toBytes()));
      expected.append(new String(json, UTF_8)).append('\n');
    }

    assertThat(written(ResultFormat.JSONL)).isEqualTo(expected.toString());
  }

  @Test
  void noCsvCellIsAFormula() throws IOException {
    assertThat(written(ResultFormat.CSV).lines())
        .containsExactly(
            "id,src_ip,dst_ip,start_at_ms,latency_msec,end_at_ms,parents,children,parent_count,child_count,flags",
            "a b;'-2,'@y,z,10,5,15,'=1+1,,1,0,",
            "\\u001b[2J\\u000a订单,'@y,z,20,5,25,'=1+1,,1,0,",
            "'=1+1,x,'@y,0,20001,20001,,\"\"\"a b;'-2\"\" \\u001b[2J\\u000a订单\",0,2,OVERLONG");
  }

  @Test
  void aTableIsAlignedAndCannotActOnTheTerminal() throws IOException {
    assertThat(written(ResultFormat.TABLE).lines())
        .containsExactly(
            "ID                   SRC_IP  DST_IP  START_AT_MS  LATENCY_MSEC  PARENTS  CHILDREN",
            "a b;-2               @y      z                10             5  =1+1     -",
            "\\u001b[2J\\u000a订单  @y      z                20             5  =1+1     -",
            "=1+1                 x       @y                0         20001  -        a b;-2, \\u001b[2J\\u000a订单  OVERLONG");
  }

  private static String written(ResultFormat format) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ResultWriter writer = format.writerTo(out, DetailColumns.NONE);
    for (LinkedCall result : RESULTS) {
      writer.write(result);
    }
    writer.finish();
    return out.toString(UTF_8);
  }
}

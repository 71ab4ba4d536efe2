package io.chainstitch.analytics.figures;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Message;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.Side;
import io.chainstitch.oracle.DetailedRow;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.List;

/** Rows as the sides and chains that figures are made of, and messages as text. */
public final class Inputs {
  private Inputs() {}

  public static Side received(Row row) {
    return side(Side.Role.RECEIVED, row);
  }

  public static Side received(DetailedRow detailed) {
    Side plain = received(detailed.row());
    DetailsBuilder details = Details.builder().dstService(detailed.service());
    details.operation(detailed.operation()).status(detailed.status());
    if (!detailed.error().isEmpty()) {
      details.error(Boolean.parseBoolean(detailed.error()));
    }
    return Side.of(
        Side.Role.RECEIVED, details.attachTo(plain.call()), List.of(), 0, plain.isOverlong());
  }

  static Side side(Side.Role role, Row row) {
    Call call = Call.of(row.id(), row.src(), row.dst(), row.start(), row.latency(), row.end());
    return Side.of(role, call, List.of(), 0, row.latency() > 20_000);
  }

  /** A chain of these calls, the root first. */
  static Chain chain(List<Row> rows) {
    Row root = rows.get(0);
    Chain.Builder chain = Chain.newBuilder().setRootId(root.id()).setHopCount(rows.size());
    for (Row row : rows) {
      Hop.Builder hop = chain.addHopsBuilder().setId(row.id());
      hop.setSrcIp(row.src()).setDstIp(row.dst());
      hop.setStartAtMs(row.start()).setLatencyMsec(row.latency());
    }
    return chain.setStartAtMs(root.start()).setTotalMs(root.latency()).build();
  }

  public static String json(Message message) {
    return new String(ProtoJson.toJson(message), UTF_8);
  }
}

package io.chainstitch.formats.skywalking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.google.protobuf.Message;
import io.chainstitch.call.Details;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.Sign;
import io.chainstitch.formats.spans.Joined;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.skywalking.apm.network.common.v3.KeyStringValuePair;
import org.apache.skywalking.apm.network.language.agent.v3.RefType;
import org.apache.skywalking.apm.network.language.agent.v3.SegmentCollection;
import org.apache.skywalking.apm.network.language.agent.v3.SegmentObject;
import org.apache.skywalking.apm.network.language.agent.v3.SegmentReference;
import org.apache.skywalking.apm.network.language.agent.v3.SpanLayer;
import org.apache.skywalking.apm.network.language.agent.v3.SpanObject;
import org.apache.skywalking.apm.network.language.agent.v3.SpanType;
import org.junit.jupiter.api.Test;

/** Reads segments that the classes of SkyWalking's own schema write. */
abstract class SkyWalkingSuite extends FormatSuite {
  private static final long NOON_MS = 1_714_564_800_000L;

  private static final SegmentObject WEB =
      segment(
          "w",
          "web",
          span(2, 1, SpanType.Exit, "/cart/17", 10, 60).setPeer("10.0.9.9:8080"),
          span(1, 0, SpanType.Local, "render", 5, 70)
              .addTags(tag("user", "ann"))
              .addTags(tag("url", "local")),
          span(0, -1, SpanType.Entry, "GET:/shop/17", 0, 80).addTags(tag("url", "http://shop/")));
  private static final SegmentObject CART =
      segment(
          "c",
          "cart",
          span(1, 0, SpanType.Exit, "Mysql/JDBC/execute", 20, 30)
              .setPeer("db1:3306,db2:3306")
              .setIsError(true),
          span(0, -1, SpanType.Entry, "{GET}/cart/17", 12, 58)
              .addTags(tag("http.status_code", "200"))
              .addRefs(reference(WEB, 2)));

  abstract byte[] write(Message... messages) throws IOException;

  @Override
  protected Format format() {
    return Formats.named("skywalking");
  }

  @Override
  protected byte[] good() throws IOException {
    return write(WEB, CART);
  }

  @Override
  protected int goodCalls() {
    return 4;
  }

  @Override
  protected byte[] goodAndOneBad() throws IOException {
    return write(WEB, segment("x", "web", span(0, -1, SpanType.Entry, "/", 9, 1)), CART);
  }

  @Test
  void anExitAndTheEntryThatRefersToItAreOneCall() throws IOException {
    Joined joined = Joined.of(format(), write(CART), write(WEB));

    assertThat(joined.hops())
        .containsExactly(
            "unknown>web GET:/shop/{id}",
            "web>cart {GET}/cart/{id}",
            "cart>db1 Mysql/JDBC/execute");
    assertThat(joined.rows()).contains("c.0,web,cart," + (NOON_MS + 10) + ",50," + (NOON_MS + 60));
    Details merged = joined.calls().get(1).details();
    assertThat(List.of(merged.status(), merged.traceId())).containsExactly("200", "trace.1");
    assertThat(merged.calleeStartUs()).isEqualTo((NOON_MS + 12) * 1_000);
    assertThat(merged.hasMicros()).isFalse();
    assertThat(joined.calls())
        .extracting(call -> call.details().error())
        .containsExactly(false, false, true);
    assertThat(Joined.byInstance(format(), good()).hops())
        .contains("10.0.0.3>10.0.0.4 {GET}/cart/{id}");
  }

  @Test
  void aHalfThatStaysAloneIsACallWithWhatItKnewOfTheOther() throws IOException {
    assertThat(Joined.of(format(), write(WEB)).hops()).contains("web>10.0.9.9 /cart/{id}");
    assertThat(Joined.of(format(), write(CART)).hops()).contains("web>cart {GET}/cart/{id}");
    assertThat(Joined.byInstance(format(), write(CART)).hops())
        .contains("10.0.0.3>10.0.0.4 {GET}/cart/{id}");
  }

  @Test
  void otherThreadsAndQueuesAreNoCallsButWhatTheyCallIs() throws IOException {
    SegmentObject callback =
        segment(
            "t",
            "web",
            span(1, 0, SpanType.Exit, "audit", 62, 64).setPeer("10.0.0.7:80"),
            span(2, 0, SpanType.Exit, "Kafka/orders/Producer", 65, 66).setSpanLayer(SpanLayer.MQ),
            span(0, -1, SpanType.Local, "callback", 61, 69)
                .addRefs(reference(WEB, 2).setRefType(RefType.CrossThread)));
    SegmentObject consumer =
        segment(
            "q",
            "mailer",
            span(0, -1, SpanType.Entry, "Kafka/orders/Consumer", 90, 95)
                .setSpanLayer(SpanLayer.MQ)
                .addRefs(reference(callback, 2)));
    SegmentObject job = segment("j", "mailer", span(0, -1, SpanType.Local, "nightly", 100, 200));

    assertThat(Joined.of(format(), write(WEB, callback, consumer, job)).hops())
        .containsExactly(
            "unknown>web GET:/shop/{id}",
            "web>10.0.9.9 /cart/{id}",
            "web>10.0.0.7 audit",
            "unknown>mailer nightly");
  }

  /** The shape is that of the agent's own test of Jersey on Grizzly. */
  @Test
  void aRequestThatIsEnteredAgainOnAWorkerIsOneCall() throws IOException {
    SegmentObject worker =
        segment(
            "t",
            "cart",
            span(2, 1, SpanType.Exit, "get", 32, 34).setPeer("redis:6379"),
            span(1, 0, SpanType.Entry, "GET:cart/17", 14, 56).addRefs(reference(WEB, 2)),
            span(0, -1, SpanType.Local, "GrizzlyRunService", 13, 57)
                .addRefs(reference(CART, 0).setRefType(RefType.CrossThread)));
    SegmentObject dispatch =
        segment(
            "d",
            "web",
            span(0, -1, SpanType.Entry, "/shop", 1, 79)
                .addRefs(reference(WEB, 0).setRefType(RefType.CrossThread)));
    SegmentObject.Builder filtered =
        WEB.toBuilder().addSpans(span(3, 1, SpanType.Entry, "/", 6, 9));

    Joined joined = Joined.of(format(), write(filtered.build(), dispatch, CART, worker));

    assertThat(joined.hops())
        .containsExactly(
            "unknown>web GET:/shop/{id}",
            "web>cart {GET}/cart/{id}",
            "cart>db1 Mysql/JDBC/execute",
            "cart>redis get");
    assertThat(joined.rows()).contains("c.0,web,cart," + (NOON_MS + 10) + ",50," + (NOON_MS + 60));
    assertThat(joined.calls())
        .extracting(call -> call.details().dstPort())
        .containsExactly(0, 8080, 3306, 6379);
  }

  @Test
  void aCallWithinTheProcessThatChangesThreadsIsStillACall() throws IOException {
    SegmentObject served =
        segment(
            "t",
            "web",
            span(1, 0, SpanType.Entry, "Cart.get", 14, 56).addRefs(reference(WEB, 2)),
            span(0, -1, SpanType.Local, "pool", 13, 57)
                .addRefs(reference(WEB, 2).setRefType(RefType.CrossThread)));

    assertThat(Joined.of(format(), write(WEB, served)).hops())
        .containsExactly("unknown>web GET:/shop/{id}", "web>web Cart.get");
  }

  /** Past its limit, the agent records no exit, and tells the callee that span 0 called. */
  @Test
  void aSegmentThatWasCutIsReportedAndItsTracedCalleesStay() throws IOException {
    SegmentObject cut = WEB.toBuilder().setIsSizeLimited(true).build();
    SegmentObject callee =
        segment("p", "prices", span(0, -1, SpanType.Entry, "q", 72, 75).addRefs(reference(cut, 0)));

    Joined joined = Joined.of(format(), write(cut, callee));

    assertThat(Reading.of(format(), write(cut, callee)).signs()).containsExactly(Sign.SEGMENT_CUT);
    assertThat(joined.hops()).hasSize(3).endsWith("web>prices q");
    assertThat(joined.calls())
        .extracting(call -> call.details().tags().get("segment.size_limited"))
        .containsExactly("true", null, null);
  }

  @Test
  void secretsAreHiddenAlsoInTheTagsOfLocalSpans() throws IOException {
    SegmentObject.Builder web = WEB.toBuilder();
    web.getSpansBuilder(1).addTags(tag("password", "hush1"));
    web.getSpansBuilder(2).addTags(tag("http.headers", "authorization=[Bearer hush2]"));

    assertThat(Joined.of(format(), write(web.build())).calls().get(0).details().tags().toString())
        .contains("password=[hidden]", "user=ann")
        .doesNotContain("hush");
  }

  @Test
  void everyTagIsKept() throws IOException {
    SegmentObject.Builder web = WEB.toBuilder();
    SegmentObject.Builder cart = CART.toBuilder();
    Map<String, String> expected = new HashMap<>(Map.of("http.status_code", "200"));
    for (int i = 0; i < 250; i++) {
      expected.put("标签." + i, "value " + i);
      (i % 2 == 0 ? web.getSpansBuilder(0) : cart.getSpansBuilder(1))
          .addTags(tag("标签." + i, "value " + i));
    }

    Joined joined = Joined.of(format(), write(web.build(), cart.build()));

    assertThat(joined.calls().get(1).details().tags()).isEqualTo(expected);
    assertThat(joined.calls().get(0).details().tags())
        .containsOnly(
            entry("url", "http://shop/"), entry("local.url", "local"), entry("user", "ann"));
  }

  @Test
  void aCollectionGivesWhatItsSegmentsGive() throws IOException {
    byte[] collection =
        write(SegmentCollection.newBuilder().addSegments(WEB).addSegments(CART).build());

    assertThat(Joined.of(format(), collection)).isEqualTo(Joined.of(format(), good()));
  }

  static SegmentObject segment(String id, String service, SpanObject.Builder... spans) {
    SegmentObject.Builder segment =
        SegmentObject.newBuilder()
            .setTraceId("trace.1")
            .setTraceSegmentId(id)
            .setService(service)
            .setServiceInstance("0b2f6e0c@10.0.0." + service.length());
    List.of(spans).forEach(segment::addSpans);
    return segment.build();
  }

  static SpanObject.Builder span(
      int id, int parent, SpanType type, String name, long startMs, long endMs) {
    return SpanObject.newBuilder()
        .setSpanId(id)
        .setParentSpanId(parent)
        .setSpanType(type)
        .setOperationName(name)
        .setStartTime(NOON_MS + startMs)
        .setEndTime(NOON_MS + endMs);
  }

  private static SegmentReference.Builder reference(SegmentObject parent, int spanId) {
    return SegmentReference.newBuilder()
        .setTraceId(parent.getTraceId())
        .setParentTraceSegmentId(parent.getTraceSegmentId())
        .setParentSpanId(spanId)
        .setParentService(parent.getService())
        .setParentServiceInstance(parent.getServiceInstance());
  }

  private static KeyStringValuePair tag(String key, String value) {
    return KeyStringValuePair.newBuilder().setKey(key).setValue(value).build();
  }
}

package io.chainstitch.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.call.Addresses;
import io.chainstitch.call.Call;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InventoryTest {
  private static final String SERVICES =
      """
      services:
        - {name: office, addresses: [10.0.0.0/16, "2001:db8::/32"]}
        - {name: cart, addresses: [10.0.1.0/24], reached_at: [10.96.0.7]}
        - {name: db, addresses: [10.0.1.5, db.internal]}
      """;

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({
    "10.0.9.9,office",
    "2001:DB8:0::1,office",
    "10.0.1.4,cart",
    "10.96.0.7:8080,cart",
    "::ffff:10.0.1.5,db",
    "db.internal,db",
    "192.0.2.1,''"
  })
  void theNarrowestEntryNamesAnAddress(String address, String service) throws IOException {
    Call call = load(SERVICES).apply(call("192.0.2.9", address, ""));

    assertThat(call.details().dstService()).isEqualTo(service);
  }

  @Test
  void onlyAServiceWithAVirtualAddressIsOneHost() throws IOException {
    Inventory inventory = load(SERVICES);
    Call in = inventory.apply(call("10.0.9.9", "10.96.0.7", ""));
    Call out = inventory.apply(call("10.0.1.4", "10.0.9.8", ""));

    assertThat(in.dstHost()).isEqualTo(out.srcHost());
    assertThat(in.srcHost()).isNotEqualTo(out.dstHost());
    assertThat(in.dstIp()).isEqualTo("10.96.0.7");
  }

  @ParameterizedTest
  @CsvSource({"10.0.1.5:6379,cache", "10.0.1.5:5432,db", "[2001:DB8:0::7]:6379,cache"})
  void aPortNamesOneServiceOfAMachine(String address, String service) throws IOException {
    Inventory inventory =
        load(SERVICES + "  - {name: cache, addresses: ['10.0.1.5:6379', '[2001:db8::7]:6379']}");

    Call call = inventory.apply(call("192.0.2.9", address, ""));

    assertThat(call.details().dstService()).isEqualTo(service);
    assertThat(call.dstHost()).isEqualTo(Addresses.canonical(Addresses.withoutPort(address)));
  }

  @Test
  void theMachineBehindAVirtualPortSendsItsChildren() throws IOException {
    Inventory inventory =
        load("services: [{name: pay, addresses: ['10.1.0.2:81'], reached_at: ['10.96.0.9:80']}]");

    assertThat(inventory.apply(call("a", "10.96.0.9:80", "")).dstHost()).isEqualTo("pay");
    assertThat(inventory.apply(call("10.1.0.2:50000", "b", "")).srcHost()).isEqualTo("pay");
    assertThat(inventory.apply(call("a", "10.96.0.9:443", "")).dstHost()).isEqualTo("10.96.0.9");
  }

  @Test
  void aServiceThatTheRecordGaveStays() throws IOException {
    Call call = load(SERVICES).apply(call("10.0.9.9", "10.0.1.5", "orders"));

    assertThat(call.details().dstService()).isEqualTo("orders");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {name: db, addresses: [10.0.2.1]}      | two services
          {name: web, addresses: [10.0.1.5]}     | also in the service db
          {name: web, addresses: ["10.0.2.1:http"]} | ADDRESS:PORT
          {name: web, addresses: ["10.0.2.0/24:80"]} | 10.0.2.0/24:80
          {name: web, addresses: [0.0.0.0]}      | stands for no host
          {name: web, addresses: [10.0.2.0/33]}  | 10.0.2.0/33
          {name: web}                            | addresses or reached_at
          """)
  void aMistakeIsNamedWithItsLine(String entry, String message) {
    assertThatThrownBy(() -> load(SERVICES + "  - " + entry))
        .hasMessageContainingAll("line 5", message);
  }

  private Inventory load(String yaml) throws IOException {
    return Inventory.load(Files.writeString(dir.resolve("inventory.yaml"), yaml));
  }

  private static Call call(String src, String dst, String dstService) throws IOException {
    return Reading.of(
            "id,src_ip,dst_ip,start_at_ms,latency_msec,dst_service\nx,%s,%s,1714564800000,5,%s\n"
                .formatted(src, dst, dstService))
        .calls()
        .get(0);
  }
}

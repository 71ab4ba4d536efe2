package io.chainstitch.call;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressesTest {
  @ParameterizedTest
  @CsvSource({
    "2001:0DB8:0:0:0:0:0:01, 2001:db8::1",
    "[::1], ::1",
    "FE80:0::1%eth7, fe80::1%eth7",
    "::FFFF:a00:1, 10.0.0.1",
    "db:5432, db:5432",
    "Example.Org, Example.Org"
  })
  void spellsAnAddressOneWay(String sent, String canonical) {
    assertThat(Addresses.canonical(sent)).isEqualTo(canonical);
  }
}

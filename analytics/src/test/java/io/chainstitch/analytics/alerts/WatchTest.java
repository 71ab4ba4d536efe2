package io.chainstitch.analytics.alerts;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.Subject;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WatchTest {
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          all,                 ,          db,                  true
          all,                 web,       db,                  false
          db,                  ,          db,                  true
          db,                  ,          db2,                 false
          shop/db,             ,          shop/db,             true
          2001:DB8:0:0::1,     ,          2001:db8::1,         true
          10.0.0.0/23,         ,          10.0.1.255,          true
          10.0.0.0/23,         ,          10.0.2.0,            false
          10.0.0.77/24,        ,          10.0.0.1,            true
          10.0.0.1/32,         ,          10.0.0.0,            false
          10.0.0.0/8,          ,          ::ffff:10.1.2.3,     true
          0.0.0.0/0,           ,          200.1.2.3,           true
          0.0.0.0/0,           ,          ::1,                 false
          127.0.0.0/8,         ,          localhost,           false
          2001:db8::/33,       ,          2001:db8:7fff::1,    true
          2001:db8::/33,       ,          2001:db8:8000::1,    false
          fe80::/10,           ,          fe80::1%nosuchport9, true
          web -> db,           web,       db,                  true
          web -> db,           db,        web,                 false
          all -> db,           ,          db,                  false
          10.0.0.0/24->all,    10.0.0.9,  db,                  true
          """)
  void covers(String watch, String src, String dst, boolean covered) {
    Subject subject = src == null ? Subject.host(dst) : Subject.link(src, dst);

    assertThat(Watch.parse(watch).covers(subject)).isEqualTo(covered);
  }
}

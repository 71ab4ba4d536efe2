package io.chainstitch.formats;

import com.google.common.collect.ImmutableList;
import io.chainstitch.formats.calls.CallsFormat;
import io.chainstitch.formats.envoy.EnvoyDecoder;
import io.chainstitch.formats.haproxy.HaproxyDecoder;
import io.chainstitch.formats.jaeger.JaegerFormat;
import io.chainstitch.formats.mapping.MappingFormat;
import io.chainstitch.formats.nginx.NginxDecoder;
import io.chainstitch.formats.otlp.OtlpFormat;
import io.chainstitch.formats.packetbeat.PacketbeatDecoder;
import io.chainstitch.formats.pcap.PcapFormat;
import io.chainstitch.formats.skywalking.SkyWalkingFormat;
import io.chainstitch.formats.traefik.TraefikDecoder;
import io.chainstitch.formats.zipkin.ZipkinFormat;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import java.nio.file.Paths;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** The formats that have a name. */
public final class Formats {
  public static final Format CALLS = new CallsFormat();

  private static final ImmutableList<Format> NAMED =
      ImmutableList.<Format>builder()
          // One line registers a format.
          .add(CALLS)
          .add(NginxDecoder.FORMAT)
          .add(EnvoyDecoder.FORMAT)
          .add(HaproxyDecoder.FORMAT)
          .add(TraefikDecoder.FORMAT)
          .add(PacketbeatDecoder.FORMAT)
          .add(new PcapFormat())
          .add(new OtlpFormat())
          .add(new ZipkinFormat())
          .add(new JaegerFormat())
          .add(new SkyWalkingFormat())
          .build();

  private Formats() {}

  public static List<String> names() {
    return NAMED.stream().map(Format::name).collect(Collectors.toList());
  }

  /** Whether this is the name of a format, or could be that of a mapping's file. */
  public static boolean mayName(String name) {
    return names().contains(name.toLowerCase(Locale.ROOT)) || isMapping(name);
  }

  /** The format of this name, or the mapping in this file, which is read now. */
  public static Format named(String name) {
    String plain = name.toLowerCase(Locale.ROOT);
    for (Format format : NAMED) {
      if (format.name().equals(plain)) {
        return format;
      }
    }
    if (isMapping(name)) {
      return MappingFormat.load(Paths.get(name));
    }
    throw new UsageException(
        SafeText.quote(name)
            + " is not a format; give "
            + String.join(", ", names())
            + " or a mapping FILE.yaml"
            + Suggestions.didYouMean(plain, names()));
  }

  private static boolean isMapping(String name) {
    return name.matches("(?is).+\\.ya?ml");
  }

  static Optional<Format> recognizing(String head) {
    return NAMED.stream().filter(format -> format.recognizes(head)).findFirst();
  }
}

package io.chainstitch.cli.output;

import io.chainstitch.json.WireJson;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.io.OutputStream;

/** One line of JSON for each result, as a job would write it. */
final class JsonLinesWriter implements ResultWriter {
  private final OutputStream out;
  private final WireJson json = new WireJson(Wire.LinkedCall.getDescriptor());

  JsonLinesWriter(OutputStream out) {
    this.out = out;
  }

  @Override
  public void write(LinkedCall result) throws IOException {
    json.writeLine(result.toBytes(), out);
  }

  @Override
  public void finish() throws IOException {
    out.flush();
  }
}

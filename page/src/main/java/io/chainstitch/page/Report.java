package io.chainstitch.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Consumer;

/**
 * Collects chains, figures and alerts, and writes them as one page that works offline.
 *
 * <p>Its memory and the page's size are bounded whatever is added, and the page does not depend on
 * the order of adding. Any thread may add. Close it to free its temporary files.
 */
public final class Report implements AutoCloseable {
  private final String source;
  private final ChainPicks chains = new ChainPicks();
  private final Tallies tallies = new Tallies();
  private final AlertLog alerts = new AlertLog();

  /** Alerts may come last, so all chains are put aside for their diagnoses. */
  private final Spool allChains = new Spool();

  private long lastEndMs = Long.MIN_VALUE;

  /**
   * Starts an empty report.
   *
   * @param source what the page is about, for its title: file names, or a pipeline's name
   */
  public Report(String source) {
    this.source = source;
  }

  /** Adds a chain, or one part of a cut chain. */
  public synchronized void addChain(Chain chain) {
    tallies.hops.add(chain, 1_000);
    ByteString bytes = chain.toByteString();
    allChains.add(out -> out.writeBytes(bytes.toByteArray()));
    lastEndMs = Math.max(lastEndMs, chain.getStartAtMs() + chain.getTotalMs());
    if (chain.getPart() == 0 && chain.getHopsCount() > 0) {
      tallies.chainTimes.add(chain.getStartAtMs(), ChainTimes.pack(chain));
      chains.add(chain, bytes);
    }
  }

  /** Adds a window of a host, a service or a link, or a top table. */
  public synchronized void addFigure(Figure figure) {
    if (figure.getKind().equals("top")) {
      tallies.topTables.add(figure);
    } else {
      tallies.windows.add(figure);
    }
  }

  /** Adds a turn of an alert: its start, a change of level, or its end. */
  public synchronized void addAlert(Alert turn) {
    alerts.add(turn);
  }

  /** Writes the page of everything added so far, and leaves the stream open. */
  public synchronized void write(OutputStream out) throws IOException {
    PageData data = new PageData();
    data.field("source", json -> json.writeString(source));
    tallies.writeTo(data);
    Diagnoses diagnoses = new Diagnoses(alerts.writeTo(data), this::forEachChain, lastEndMs);
    diagnoses.writeTo(data);
    diagnoses.examples().forEach(chains::pin);
    chains.writeTo(data, this::forEachChain);
    Page.offline().write(data.toJson().getBytes(UTF_8), out);
  }

  @Override
  public synchronized void close() {
    tallies.close();
    alerts.close();
    allChains.close();
  }

  private void forEachChain(Consumer<Chain> reader) {
    allChains.forEach(in -> reader.accept(in.readMessage(Chain.parser())));
  }
}

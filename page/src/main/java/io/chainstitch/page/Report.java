package io.chainstitch.page;

import com.google.protobuf.ByteString;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Collects chains, figures and alerts, and writes them as one page that works offline.
 *
 * <p>Its memory and the page's size are bounded whatever is added, and the page does not depend on
 * the order of adding. Any thread may add. Close it to free its temporary files.
 */
public final class Report implements AutoCloseable {
  private final String source;
  private final ChainPicks chains = new ChainPicks();
  private final ChainTimes chainTimes = new ChainTimes();
  private final Windows windows = new Windows();
  private final OperationTotals operations = new OperationTotals();
  private final TopTables topTables = new TopTables();
  private final AlertLog alerts = new AlertLog();
  private final Diagnoses diagnoses = new Diagnoses();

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
    windows.addSelfTimes(chain);
    ByteString bytes = chain.toByteString();
    diagnoses.add(chain, bytes);
    operations.add(chain);
    if (chain.getPart() == 0 && chain.getHopsCount() > 0) {
      chainTimes.add(chain);
      chains.add(chain, bytes);
    }
  }

  /** Adds a window of a host or a link, or a top table. */
  public synchronized void addFigure(Figure figure) {
    switch (figure.getKind()) {
      case "host" -> windows.add(PageSubject.host(figure.getDstIp()), figure);
      case "link" -> windows.add(new PageSubject(figure.getSrcIp(), figure.getDstIp()), figure);
      case "top" -> topTables.add(figure);
      default -> {
        // Services and operations are counted from the hops. Other kinds have no place here.
      }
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
    windows.writeTo(data);
    chainTimes.writeTo(data);
    diagnoses.writeTo(data, alerts.writeTo(data), chains::pin);
    chains.writeTo(data);
    operations.writeTo(data);
    topTables.writeTo(data);
    Page.write(data.toJson(), out);
  }

  @Override
  public synchronized void close() {
    windows.close();
    operations.close();
    alerts.close();
    diagnoses.close();
  }
}

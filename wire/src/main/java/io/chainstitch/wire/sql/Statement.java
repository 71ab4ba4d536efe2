package io.chainstitch.wire.sql;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.collect.ImmutableSet;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.support.Text;
import org.jspecify.annotations.Nullable;

/** What is kept of a statement: its operation and its shape, and none of its text. */
public final class Statement {
  /** The operation of an empty statement, with which pools test a connection. */
  public static final String PING = "PING";

  /** So many rows of a result give values. */
  public static final int ROWS_READ = 4;

  /** Parameters and columns past this many give no values. */
  public static final int MAX_FIELDS = Long.SIZE;

  public static final int UNKNOWN = -1;

  static final String TRACEPARENT = "traceparent";
  private static final ImmutableSet<String> WHOLE_VERBS =
      ImmutableSet.of("BEGIN", "COMMIT", "ROLLBACK", PING);
  private static final byte[] TRACEPARENT_BYTES = TRACEPARENT.getBytes(US_ASCII);

  /** How many parameters it takes, and how many columns it gives. */
  public int parameters = UNKNOWN;

  public int columns = UNKNOWN;

  /** MySQL's types, which it sends once and then leaves out. */
  public char @Nullable [] parameterTypes;

  public char @Nullable [] columnTypes;

  String operation = "";
  long secretParameters;
  byte @Nullable [] traceparent;

  private long secretColumns;
  private String name = "";
  private String verb = "EXECUTE";
  private int namedShape;

  Statement() {}

  /** Reads a text, or its start, and gives the exchange its operation, literals and trace. */
  public static Statement read(Bytes text, Dialect dialect, Exchange exchange) {
    Statement statement = new StatementReader(text, dialect, exchange.requestValues()).read();
    exchange.operation(statement.operation);
    statement.giveTrace(exchange);
    return statement;
  }

  /** Whether a text starts as only a statement does. */
  public static boolean startsWithVerb(Bytes text, Dialect dialect) {
    return StatementReader.startsWithVerb(text, dialect);
  }

  /** One that was prepared before the capture began. Its name and shape tell it from others. */
  public static Statement unknown(String name) {
    Statement statement = new Statement();
    statement.name = name.isEmpty() ? "?" : name;
    return statement;
  }

  /** Such as {@code SELECT orders}, or {@code SELECT S_1 (2 in, 5 out)} if the text is unknown. */
  public String operation() {
    int shape = parameters << Short.SIZE ^ columns;
    if (isUnknown() && (operation.isEmpty() || shape != namedShape)) {
      namedShape = shape;
      String in = parameters == UNKNOWN ? "" : parameters + " in";
      String out = columns == UNKNOWN ? "" : (in.isEmpty() ? "" : ", ") + columns + " out";
      String counts = in.isEmpty() && out.isEmpty() ? "" : " (" + in + out + ")";
      operation = WHOLE_VERBS.contains(verb) ? verb : verb + " " + name + counts;
    }
    return operation;
  }

  public boolean isUnknown() {
    return !name.isEmpty();
  }

  /**
   * Takes the verb of an unknown statement from the tag that reports it done. An empty one has
   * none.
   */
  public void learnVerb(Bytes tag) {
    String word = !isUnknown() ? "" : tag.isEmpty() ? PING : StatementReader.firstVerb(tag);
    if (!word.isEmpty() && !word.equals(verb)) {
      verb = word;
      operation = "";
    }
  }

  /** Names an exchange that runs it. A trace in its text belongs to its first run alone. */
  public void run(Exchange exchange) {
    exchange.operation(operation());
    giveTrace(exchange);
    traceparent = null;
  }

  public void nameParameter(int index, Bytes parameterName) {
    secretParameters |= index < MAX_FIELDS && Text.isSecretName(parameterName) ? 1L << index : 0;
  }

  public void nameColumn(int index, Bytes columnName) {
    secretColumns |= index < MAX_FIELDS && Text.isSecretName(columnName) ? 1L << index : 0;
  }

  /** Whether the parameter at this index, from 0, may be added to a call's values. */
  public boolean showsParameter(int index) {
    return index < MAX_FIELDS && (secretParameters >>> index & 1) == 0;
  }

  public boolean showsColumn(int index) {
    return index < MAX_FIELDS && (secretColumns >>> index & 1) == 0;
  }

  private void giveTrace(Exchange exchange) {
    if (traceparent != null) {
      exchange.header(whole(TRACEPARENT_BYTES), whole(traceparent));
    }
  }

  private static Bytes whole(byte[] bytes) {
    return new Bytes().wrap(bytes, 0, bytes.length);
  }
}

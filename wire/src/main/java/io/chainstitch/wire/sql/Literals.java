package io.chainstitch.wire.sql;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;

/**
 * Gives each literal of a statement a field, and keeps back those that may be credentials. One is
 * if its expression names one, as {@code password = crypt('x', salt)} does, or its column does.
 */
final class Literals {
  private static final int MAX_NAMES = 6;
  private static final int NO_ROW = -1;

  private final Bytes text;
  private final Values values;
  private final Bytes name = new Bytes();

  /** Where the expression's names start and end. Most are before no literal, so they wait. */
  private final int[] names = new int[2 * MAX_NAMES];

  private int namesEnd;
  private boolean isSecret;
  private boolean hidesAll;
  private int field = Values.TOP;
  private int clauseDepth;
  private int rowDepth = NO_ROW;
  private boolean listsColumns;
  private int column;
  private long secretColumns;

  Literals(Bytes text, Values values) {
    this.text = text;
    this.values = values;
  }

  void name(Bytes token) {
    if (listsColumns) {
      secretColumns |= Text.isSecretName(token) ? 1L << column : 0;
      return;
    }
    if (namesEnd == names.length) {
      weighNames();
    }
    names[namesEnd++] = token.from();
    names[namesEnd++] = token.to();
  }

  /** A keyword starts a new expression. */
  void clause(int depth) {
    // The columns of INSERT ... SELECT cannot be matched with its literals.
    hidesAll |= listsColumns && secretColumns != 0;
    clauseDepth = depth;
    listsColumns = false;
    rowDepth = depth < rowDepth ? NO_ROW : rowDepth;
    endExpression();
  }

  /** The columns of an INSERT may follow. */
  void columns(int depth) {
    listsColumns = true;
    clauseDepth = depth;
    secretColumns = 0;
    column = 0;
  }

  boolean isBeforeRows(int depth) {
    return listsColumns && depth == clauseDepth;
  }

  /** Its rows follow. */
  void rows(int depth) {
    listsColumns = false;
    clause(depth);
    rowDepth = depth + 1;
    column = 0;
  }

  void comma(int depth) {
    if (listsColumns || depth == rowDepth) {
      column++;
    } else if (depth < rowDepth) {
      column = 0;
    }
    if (depth <= clauseDepth || depth == rowDepth) {
      endExpression();
    }
  }

  void closed(int depth) {
    clauseDepth = Math.min(clauseDepth, depth);
  }

  void add(Bytes literal) {
    if (!values.isFull() && !isSecretHere()) {
      Scalars.addText(values, rowDepth == NO_ROW ? field : Scalars.at(column), literal);
    }
  }

  boolean isSecretHere() {
    weighNames();
    return isSecret || hidesAll || (rowDepth != NO_ROW && (secretColumns >>> column & 1) != 0);
  }

  private void weighNames() {
    for (int i = 0; i < namesEnd; i += 2) {
      name.wrap(text.array(), names[i], names[i + 1]);
      field = Contents.field(Values.TOP, name);
      isSecret |= field == Values.SECRET || isCipher();
    }
    namesEnd = 0;
  }

  /** Such as {@code crypt}, {@code aes_encrypt} and {@code pgp_sym_decrypt}, which take keys. */
  private boolean isCipher() {
    return name.hasIgnoringCase(name.size() - "crypt".length(), "crypt");
  }

  private void endExpression() {
    namesEnd = 0;
    isSecret = false;
    field = Values.TOP;
  }
}

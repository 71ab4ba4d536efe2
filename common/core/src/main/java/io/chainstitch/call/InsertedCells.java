package io.chainstitch.call;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Finds the literals that an INSERT puts into columns that are named as credentials. */
final class InsertedCells {
  private static final int LONGEST_HEAD = 200;

  private InsertedCells() {}

  /** Where each starts and ends, without its quotes. The text starts after the verb. */
  static List<int[]> ofCredentials(byte[] sql, int from, int to) {
    List<int[]> cells = new ArrayList<>();
    BitSet secret = new BitSet();
    boolean inRows = false;
    int depth = 0;
    int column = 0;
    for (int at = from; at < to && (depth > 0 || inRows || at - from < LONGEST_HEAD); at++) {
      int first = at;
      if (sql[at] == '(') {
        column = depth++ == 0 ? 0 : column;
      } else if (sql[at] == ')') {
        inRows |= --depth == 0;
      } else if (sql[at] == ',') {
        column += depth == 1 ? 1 : 0;
      } else if (depth <= 0 && (sql[at] == ';' || (inRows && secret.isEmpty()))) {
        break;
      } else if (inRows && (sql[at] == '\'' || sql[at] == '"')) {
        at = endOfLiteral(sql, at, to);
        if (depth > 0 && secret.get(column)) {
          cells.add(new int[] {first + 1, at});
        }
      } else if (!inRows && depth == 1) {
        while (at + 1 < to
            && Credentials.isInToken(sql[at])
            && Credentials.isInToken(sql[at + 1])) {
          at++;
        }
        if (Credentials.isName(sql, first, at + 1)) {
          secret.set(column);
        }
      }
    }
    return cells;
  }

  private static int endOfLiteral(byte[] sql, int quote, int to) {
    int at = quote + 1;
    while (at < to && (sql[at] != sql[quote] || (at + 1 < to && sql[at + 1] == sql[quote]))) {
      at += sql[at] == '\\' || sql[at] == sql[quote] ? 2 : 1;
    }
    return Math.min(at, to);
  }
}

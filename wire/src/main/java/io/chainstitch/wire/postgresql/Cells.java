package io.chainstitch.wire.postgresql;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.sql.Statement;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** The parameters of a Bind and the cells of a row, which are laid out alike. */
final class Cells {
  private static final int AFTER_COLUMN_NAME_BYTES = 18;
  private static final int NUMERIC_HEADER_BYTES = 8;
  private static final int NEGATIVE = 0x4000;

  private Cells() {}

  /** Reads a RowDescription. */
  static void describe(Bytes body, Statement statement, Bytes name) {
    statement.columns = body.u16(0);
    body.skip(2);
    for (int i = 0; i < Statement.MAX_FIELDS && !body.isEmpty(); i++) {
      int end = Text.afterZero(body, 0);
      statement.nameColumn(i, name.wrap(body, 0, end - 1));
      body.skip(end + AFTER_COLUMN_NAME_BYTES);
    }
  }

  /** Reads a count and so many values, each after its size. */
  static void add(Bytes body, Statement statement, boolean isRow, Values values, Bytes cell) {
    int count = Math.min(body.u16(0), Statement.MAX_FIELDS);
    body.skip(2);
    for (int i = 0; i < count && !values.isFull(); i++) {
      int size = Math.max(0, body.i32(0));
      cell.wrap(body, Integer.BYTES, size);
      if (cell.size() == size && (isRow ? statement.showsColumn(i) : statement.showsParameter(i))) {
        addCell(values, Scalars.at(i), cell);
      }
      body.skip(Integer.BYTES + (long) size);
    }
  }

  private static void addCell(Values values, int field, Bytes cell) {
    if (cell.has(0, "\1{") && cell.u8(cell.size() - 1) == '}') {
      // jsonb, after its version.
      cell.skip(1);
      Contents.any(values, field, cell);
    } else if (isNumeric(cell)) {
      addNumeric(values, field, cell);
    } else {
      Scalars.addUntyped(values, field, cell);
    }
  }

  /** It has a count of digits in base 10,000, the first one's weight, a sign and a scale. */
  private static boolean isNumeric(Bytes cell) {
    int digits = cell.u16(0);
    return digits > 0
        && digits <= 8
        && cell.size() == NUMERIC_HEADER_BYTES + 2 * digits
        && Math.abs((short) cell.u16(2)) <= 8
        && (cell.u16(4) & ~NEGATIVE) == 0
        && cell.u16(6) <= 32;
  }

  private static void addNumeric(Values values, int field, Bytes cell) {
    BigDecimal number = BigDecimal.ZERO;
    for (int i = 0; i < cell.u16(0); i++) {
      int power = 4 * ((short) cell.u16(2) - i);
      number = number.add(BigDecimal.valueOf(cell.u16(NUMERIC_HEADER_BYTES + 2 * i), -power));
    }
    String text = number.setScale(cell.u16(6), RoundingMode.DOWN).toPlainString();
    values.add(field, cell.u16(4) == NEGATIVE ? "-" + text : text);
  }
}

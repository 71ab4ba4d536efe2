package io.chainstitch.wire.sql;

import com.google.common.base.Ascii;
import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.sql.Tokens.Kind;
import io.chainstitch.wire.support.Text;
import io.chainstitch.wire.support.Vocabulary;
import java.util.Arrays;

/** Reads one text. Of several statements in it, the first that has a table names it. */
final class StatementReader {
  private static final int LONGEST_VERB = 16;
  private static final int TRACEPARENT_BYTES = 55;
  private static final int NO_TABLE = Integer.MAX_VALUE;

  /** Only these give values. Others, such as CREATE USER and SET, can hold a password anywhere. */
  private static final String DATA_VERBS =
      "SELECT INSERT UPDATE DELETE REPLACE UPSERT MERGE CALL EXECUTE";

  private static final String OTHER_VERBS =
      "WITH CREATE ALTER DROP TRUNCATE COPY LOCK DESC DESCRIBE BEGIN START COMMIT ROLLBACK END"
          + " SAVEPOINT RELEASE SET SHOW USE EXPLAIN PREPARE DEALLOCATE DECLARE FETCH CLOSE DISCARD"
          + " RESET LISTEN NOTIFY GRANT REVOKE ANALYZE VACUUM LOAD UNLOCK FLUSH DO XA VALUES";
  private static final Vocabulary VERBS = new Vocabulary(DATA_VERBS + " " + OTHER_VERBS);
  private static final Vocabulary KEYWORDS =
      new Vocabulary(
          DATA_VERBS
              + " FROM INTO TABLE TABLES VALUES VALUE SET WHERE AND OR ON HAVING LIMIT OFFSET"
              + " RETURNING DISTINCT IF NOT EXISTS ONLY IGNORE LOW_PRIORITY HIGH_PRIORITY DELAYED"
              + " LATERAL IN LIKE ILIKE BETWEEN ANY BATCH");

  private final Statement statement = new Statement();
  private final Tokens tokens;
  private final Bytes token;
  private final Literals literals;

  private final Bytes table = new Bytes();

  private String verb = "";
  private String previous = "";

  /** The verb whose table comes next, which after WITH need not be the statement's. */
  private String change = "";

  private boolean isNamedByTable;
  private boolean hasValues;
  private boolean followsWith;
  private boolean expectsTable;
  private int tableRank = NO_TABLE;
  private int depth;
  private int parameters;

  /** A bit for each depth of brackets at which FROM names a table, as it does not in EXTRACT. */
  private long queries;

  StatementReader(Bytes text, Dialect dialect, Values values) {

    tokens = new Tokens(text, dialect);
    token = tokens.token;
    literals = new Literals(text, values);
  }

  static boolean startsWithVerb(Bytes text, Dialect dialect) {
    Tokens tokens = new Tokens(text, dialect);
    Kind kind = tokens.next();
    while (kind == Kind.COMMENT || (kind == Kind.MARK && tokens.token.u8(0) == '(')) {
      kind = tokens.next();
    }
    return kind == Kind.WORD && !VERBS.find(tokens.token).isEmpty();
  }

  static String firstVerb(Bytes tag) {
    int length = 0;
    while (Text.isLetter(tag.u8(length))) {
      length++;
    }
    return VERBS.find(tag, 0, length);
  }

  Statement read() {
    for (Kind kind = tokens.next(); kind != Kind.END; kind = tokens.next()) {
      if (kind == Kind.COMMENT) {
        comment();
      } else if (kind == Kind.MARK) {
        mark(token.u8(0));
      } else if (verb.isEmpty()) {
        start(kind == Kind.WORD ? verb() : "QUERY");
      } else if (kind == Kind.WORD) {
        word(KEYWORDS.find(token));
      } else if (kind == Kind.PARAMETER) {
        parameter();
      } else if (kind == Kind.QUOTED_NAME || (expectsTable && tokens.wasInDoubleQuotes())) {
        // Under ANSI_QUOTES these hold a name in MySQL too. No literal stands where a table does.
        name();
      } else {
        expectsTable = false;
        if (hasValues) {
          literals.add(token);
        }
      }
    }
    endStatement();
    statement.operation = statement.operation.isEmpty() ? Statement.PING : statement.operation;
    return statement;
  }

  private String verb() {
    String known = VERBS.find(token);
    boolean isWord = token.size() <= LONGEST_VERB;
    for (int at = 0; known.isEmpty() && isWord && at < token.size(); at++) {
      isWord = Text.isLetter(token.u8(at));
    }
    return !known.isEmpty() ? known : isWord ? Ascii.toUpperCase(token.text()) : "QUERY";
  }

  private void start(String word) {
    verb = word;
    previous = word;
    change = word;
    followsWith |= word.equals("WITH");
    literals.clause(depth);
    switch (word) {
      case "SELECT":
      case "DELETE":
      case "WITH":
        queries |= 1L << depth;
        hasValues = true;
        break;
      case "INSERT":
      case "UPDATE":
      case "REPLACE":
      case "UPSERT":
      case "MERGE":
      case "CALL":
      case "EXECUTE":
        hasValues = true;
        expectsTable = true;
        tableRank = NO_TABLE;
        break;
      case "TRUNCATE":
      case "COPY":
      case "LOCK":
      case "DESC":
      case "DESCRIBE":
        expectsTable = true;
        break;
      default:
        break;
    }
  }

  private void word(String keyword) {
    switch (keyword) {
      case "":
        name();
        break;
      case "SELECT":
      case "INSERT":
      case "UPDATE":
      case "DELETE":
      case "MERGE":
        innerVerb(keyword);
        break;
      case "FROM":
        boolean isOperator = previous.equals("DISTINCT");
        expectsTable = hasValues && (queries >>> depth & 1) != 0 && !isOperator;
        literals.clause(depth);
        break;
      case "TABLE":
      case "TABLES":
        expectsTable |= verb.equals("CREATE") || verb.equals("ALTER") || verb.equals("DROP");
        break;
      case "VALUES":
      case "VALUE":
        values();
        break;
      case "BATCH":
        verb = verb.equals("BEGIN") ? keyword : verb;
        break;
      case "SET":
      case "WHERE":
      case "AND":
      case "OR":
      case "ON":
      case "HAVING":
      case "LIMIT":
      case "OFFSET":
      case "RETURNING":
        expectsTable = false;
        literals.clause(depth);
        break;
      default:
        // A word such as IGNORE or IN, which names neither a table nor a field.
        break;
    }
    previous = keyword;
  }

  private void innerVerb(String keyword) {
    if (verb.equals("BATCH") && !isNamedByTable) {
      statement.operation = verb;
      isNamedByTable = true;
      start(keyword);
    } else if (verb.equals("WITH") && depth == 0) {
      start(keyword);
    } else if (keyword.equals("SELECT") || keyword.equals("DELETE")) {
      expectsTable = false;
      queries |= 1L << depth;
      literals.clause(depth);
    } else {
      // A change within WITH, which FOR UPDATE is not.
      expectsTable = verb.equals("WITH") && previous.equals("(");
      change = keyword;
      literals.clause(depth);
    }
  }

  /** VALUE is also a column's usual name, and VALUES a function of MySQL. */
  private void values() {
    if (literals.isBeforeRows(depth)) {
      literals.rows(depth);
    } else {
      name();
    }
  }

  private void name() {
    if (!expectsTable) {
      literals.name(token);
    } else if (!tokens.isBeforeDot()) {
      expectsTable = false;
      // After WITH, the outer query reads a name that the statement has made up.
      int rank = followsWith && (depth > 0 || verb.equals("SELECT")) ? Long.SIZE : depth;
      if (rank < tableRank) {
        tableRank = rank;
        table.wrap(token, 0, Text.MAX_NAME_BYTES);
      }
      if (change.equals("INSERT") || change.equals("REPLACE") || change.equals("UPSERT")) {
        literals.columns(depth);
        change = "";
      } else if (verb.equals("CALL") || verb.equals("EXECUTE")) {
        hasValues = !Text.handlesSecrets(token);
      }
    }
  }

  private void parameter() {
    long index = Text.isDigit(token.u8(0)) ? Text.number(token, 0, token.size()) - 1 : parameters++;
    if (index >= 0 && index < Statement.MAX_FIELDS && (!hasValues || literals.isSecretHere())) {
      statement.secretParameters |= 1L << index;
    }
  }

  private void mark(int unit) {
    expectsTable &= unit == '.';
    previous = unit == '(' ? "(" : "";
    if (unit == '(') {
      queries &= ~(1L << ++depth);
    } else if (unit == ')' && depth > 0) {
      literals.closed(--depth);
    } else if (unit == ',') {
      literals.comma(depth);
    } else if (unit == ';' && (hasValues || !verb.equals("CREATE"))) {
      // The body of a new procedure has statements too, which are not run.
      endStatement();
    }
  }

  private void endStatement() {
    if (tableRank != NO_TABLE && !isNamedByTable) {
      statement.operation = verb + " " + table.text();
      isNamedByTable = true;
    } else if (statement.operation.isEmpty()) {
      statement.operation = verb;
    }
    verb = "";
    hasValues = false;
    followsWith = false;
    tableRank = NO_TABLE;
    depth = 0;
    queries = 0;
  }

  /** sqlcommenter writes {@code traceparent='00-...'} among other pairs. */
  private void comment() {
    for (int at = token.indexOf('=', 0); at >= 0; at = token.indexOf('=', at + 1)) {
      int from = token.from() + at + (token.u8(at + 1) == '\'' ? 2 : 1);
      if (token.has(at - Statement.TRACEPARENT.length(), Statement.TRACEPARENT)
          && from + TRACEPARENT_BYTES <= token.to()) {
        statement.traceparent = Arrays.copyOfRange(token.array(), from, from + TRACEPARENT_BYTES);
      }
    }
  }
}

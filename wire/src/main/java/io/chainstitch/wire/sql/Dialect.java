package io.chainstitch.wire.sql;

/** Whose rules of quoting a statement follows. */
public enum Dialect {
  POSTGRESQL,
  MYSQL,
  CQL
}

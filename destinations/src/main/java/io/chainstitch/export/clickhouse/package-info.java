/**
 * Calls, hops, figures and alerts as tables. {@code Table} says what a row is and {@code Column}
 * how a field is stored; {@code Schema} creates the tables, and {@code TagColumns} widens one.
 */
package io.chainstitch.export.clickhouse;

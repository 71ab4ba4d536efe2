/**
 * Statements of SQL and CQL, for the decoders of PostgreSQL, MySQL and Cassandra.
 *
 * <p>{@code Tokens} cuts a text into words, literals and marks. {@code StatementReader} follows
 * them in one pass, with no grammar, to find the verb, the table and the literals. A {@code
 * Statement} is what remains, and {@code Prepared} holds those that a server knows by a name.
 */
package io.chainstitch.wire.sql;

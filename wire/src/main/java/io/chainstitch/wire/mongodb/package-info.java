/** MongoDB's wire protocol: OP_MSG, the older OP_QUERY, and either of them compressed. */
package io.chainstitch.wire.mongodb;

/**
 * PostgreSQL's protocol, version 3.
 *
 * <p>A call is a simple query, or an Execute with the Parse, Bind and Describe before it. The last
 * call before a Sync ends when the server is ready again, since a commit can still fail until then.
 * Any other ends when its statement is complete. After an error the server skips to the Sync.
 */
package io.chainstitch.wire.postgresql;

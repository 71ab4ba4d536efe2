/** HTTP/1, HTTP/2 with gRPC, and the header that a proxy may send before any protocol. */
package io.chainstitch.wire.http;

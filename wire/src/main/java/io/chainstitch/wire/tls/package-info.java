/** TLS, which is not decrypted. Its calls are known by the turns that its ends take. */
package io.chainstitch.wire.tls;

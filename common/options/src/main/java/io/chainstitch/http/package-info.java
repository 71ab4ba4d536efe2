/**
 * The one HTTP client, and the one way to name a server: a URL with its login, secrets, time limit
 * and TLS. Read {@link io.chainstitch.http.Target}, then {@link io.chainstitch.http.Http}. A module
 * that uses this declares OkHttp itself.
 */
package io.chainstitch.http;

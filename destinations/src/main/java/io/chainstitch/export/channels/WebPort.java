package io.chainstitch.export.channels;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.Socket;
import java.net.SocketTimeoutException;
import okhttp3.HttpUrl;

/** Checks a server to which any request might be a message to someone. */
public final class WebPort {
  private static final int CONNECT_MS = 10_000;
  private static final int LISTEN_MS = 300;

  private WebPort() {}

  /** Connects, and sends nothing. Behind a proxy it does not even connect. */
  public static void checkOpen(HttpUrl url) throws IOException {
    ProxySelector proxies = ProxySelector.getDefault();
    if (proxies != null && !proxies.select(url.uri()).contains(Proxy.NO_PROXY)) {
      return;
    }
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(new InetSocketAddress(url.host(), url.port()), CONNECT_MS);
      if (waitsForRequest(socket)) {
        return;
      }
    } catch (IOException e) {
      throw new IOException("nothing answers there; check the host and port", e);
    }
    throw new IOException("no web server answers there; check the host and port");
  }

  private static boolean waitsForRequest(Socket socket) throws IOException {
    socket.setSoTimeout(LISTEN_MS);
    try {
      socket.getInputStream().read();
      return false;
    } catch (SocketTimeoutException e) {
      return true;
    }
  }
}

package io.chainstitch.http;

import io.chainstitch.options.Secret;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Whom to trust ({@code ca}, in PEM) and what to show a server ({@code keystore}, in PKCS 12). */
public final class Tls implements Serializable {
  private static final long serialVersionUID = 1L;

  private final byte @Nullable [] authorities;
  private final byte @Nullable [] keystore;
  private final Secret password;

  public Tls(Target target) {
    authorities = target.file("ca");
    keystore = target.file("keystore");
    Secret given = target.secret("keystore-password");
    password = given == null ? Secret.of("") : given;
    try {
      if (isCustom()) {
        sockets();
      }
    } catch (IllegalStateException e) {
      throw target.error(String.valueOf(e.getMessage()));
    }
  }

  /** Whether it differs from the JVM's own settings. */
  public boolean isCustom() {
    return authorities != null || keystore != null;
  }

  public SSLSocketFactory sockets() {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys(), new TrustManager[] {trust()}, null);
      return context.getSocketFactory();
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("keystore is not PKCS 12, or keystore-password is wrong", e);
    }
  }

  X509TrustManager trust() {
    try {
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(authorities == null ? null : storeOf(authorities));
      return (X509TrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("ca is not a file of certificates in PEM", e);
    }
  }

  private static KeyStore storeOf(byte[] pem) throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (Certificate certificate :
        CertificateFactory.getInstance("X.509")
            .generateCertificates(new ByteArrayInputStream(pem))) {
      store.setCertificateEntry("ca" + store.size(), certificate);
    }
    if (store.size() == 0) {
      throw new GeneralSecurityException("no certificate");
    }
    return store;
  }

  private KeyManager @Nullable [] keys() throws GeneralSecurityException, IOException {
    if (keystore == null) {
      return null;
    }
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(new ByteArrayInputStream(keystore), password.reveal().toCharArray());
    KeyManagerFactory factory =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    factory.init(store, password.reveal().toCharArray());
    return factory.getKeyManagers();
  }
}
